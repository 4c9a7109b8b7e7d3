import { existsSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/index.js';
import { PAGES, textOf, WRITTEN_PAGES } from './manual.js';

const withoutCodeBlocks = (page) => textOf(page).replace(/^ *```[^]*?^ *```/gm, '');

/** The links of a page to files of the project. Each `file` is relative to the project's root. */
function linksOf(page) {
  const prose = withoutCodeBlocks(page).replace(/`[^`]*`/g, '');
  return [...prose.matchAll(/\]\((?![a-z]+:)([^)]+)\)/g)].map(([, link]) => {
    const [path, anchor] = link.split('#').map(decodeURIComponent);
    return { link, anchor, file: path === '' ? page : posix.join(page, '..', path) };
  });
}

/** The anchors that a git host gives to a page's headings, and those that the page declares in HTML. */
function anchorsOf(page) {
  const text = withoutCodeBlocks(page);
  const slugs = [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .replace(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  const numbered = slugs.map((slug, index) => {
    const repeats = slugs.slice(0, index).filter((earlier) => earlier === slug).length;
    return repeats === 0 ? slug : `${slug}-${repeats}`;
  });
  return [...numbered, ...[...text.matchAll(/<a (?:id|name)="([^"]+)"/g)].map(([, id]) => id)];
}

/** npm packs the README and the licence in addition to the manifest's list of files. */
const PACKED = ['README.md', 'LICENSE', ...JSON.parse(textOf('package.json')).files].map(
  (pattern) => new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '[^/]*')}(/|$)`),
);

function faultOf({ file, anchor }) {
  if (!existsSync(join(ROOT, file))) return 'there is no such file';
  if (!PACKED.some((pattern) => pattern.test(file))) return 'the package does not have that file';
  if (anchor === undefined) return undefined;
  return statSync(join(ROOT, file)).isFile() && anchorsOf(file).includes(anchor)
    ? undefined
    : 'there is no such anchor';
}

test.each(PAGES)('the links of %s work in the repository and in the package', (page) => {
  const faults = linksOf(page).map((each) => ({ link: each.link, fault: faultOf(each) }));
  expect(faults.filter(({ fault }) => fault !== undefined)).toEqual([]);
});

test('the index lists every page', () => {
  const listed = ['README.md', 'docs/README.md', ...linksOf('docs/README.md').map(({ file }) => file)];
  expect(WRITTEN_PAGES.filter((page) => !listed.includes(page))).toEqual([]);
});
