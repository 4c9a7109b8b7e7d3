import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, folderWith } from '../../../support/index.js';
import { MACROS, MODEL } from './model.js';

describe('structure', () => {
  test('nothing is overwritten unasked, and never the file that holds the components', () => {
    const folder = folderWith({ 'row.ma': MODEL, 'macros.inc': MACROS, 'row-feed.ddml.json': 'mine' });
    expect(cli(['convert', 'row.ma'], folder).stderr).toContain(
      'Nothing was written, because these exist: row-feed.ddml.json',
    );
    expect(cli(['convert', 'row.ma', '--force'], folder).status).toBe(0);
    expect(cli(['convert', 'row.ddml.json', '--force'], folder).status).toBe(2);
    expect(readFileSync(join(folder, 'row.ma'), 'utf8')).toBe(MODEL);
  });

  test('a class that is not at hand gets its ports from the links, and only a run misses it', () => {
    const folder = folderWith({
      'x.ma': '[top] components : a@Mine b@Mine out : y link : done@a go@b link : done@b y',
    });
    cli(['convert', 'x.ma'], folder);
    const { components } = JSON.parse(readFileSync(join(folder, 'x.ddml.json'), 'utf8'));
    expect(components[1].model).toMatchObject({ inputs: [{ name: 'go' }], outputs: [{ name: 'done' }] });
    expect(cli(['check', 'x.ddml.json'], folder).status).toBe(0);
    expect(cli(['run', 'x.ddml.json'], folder).stderr).toContain('there is no atomic class "mine"');
  });
});
