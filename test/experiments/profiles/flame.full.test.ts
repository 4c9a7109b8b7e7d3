import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { cli, folderWith, ROOT } from '../../support/index.js';
import { testNeeding } from '../../support/needs.js';
import { run } from '../../support/package.js';
import { soon } from '../../support/server.js';

const MARKUP = '</script><!-- <img src=x> & more';
const MODEL = `import { atomic } from 'warpdevs';
  const helpers = { '${MARKUP}'() { for (const end = Date.now() + 60; Date.now() < end; ); } };
  export default atomic({
    name: 'Busy',
    state: { isDone: false },
    timeAdvance: (s) => (s.isDone ? Infinity : 1),
    internal: function finish(s) { helpers['${MARKUP}'](); s.isDone = true; },
  });`;

async function open(file) {
  const browser = await chromium.launch({ executablePath: run(ROOT, 'which', 'chromium') });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const mishaps = [];
  page.on('pageerror', (error) => mishaps.push(error.stack));
  page.on('request', (request) => request.isNavigationRequest() || mishaps.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  return { page, mishaps };
}

testNeeding('chromium')(
  "the flame graph works offline, shows the model's functions as text, and zooms and searches",
  async () => {
    const folder = folderWith({ 'a<b>.mjs': MODEL });
    expect(cli(['profile', 'a<b>.mjs', '--flame', 'own.html'], folder, 500_000).status).toBe(0);
    const { page, mishaps } = await open(join(folder, 'own.html'));
    const frame = (name) => page.getByRole('main').getByRole('button', { name, exact: true }).first();
    const widthOf = async (name) => (await frame(name).boundingBox()).width;
    expect(await page.getByRole('heading', { level: 1 }).textContent()).toMatch(/^warpdevs run .*a<b>\.mjs/);
    expect(await page.locator('main .generated').count()).toBeGreaterThan(0);

    await frame(MARKUP).hover();
    await soon(() => page.getByLabel('Details').textContent()).toContain(`${MARKUP} a<b>.mjs:2: `);
    const [, samples, total] = /(\d+) of (\d+) samples/.exec(await page.getByLabel('Details').textContent());
    expect((await widthOf(MARKUP)) / (await widthOf('all'))).toBeCloseTo(samples / total, 2);

    await page.getByRole('searchbox').fill('<IMG');
    await soon(() => page.getByLabel('Matches').textContent()).toContain(`${((100 * samples) / total).toFixed(1)}%`);
    expect(await page.locator('[data-match=true]').allTextContents()).toEqual([MARKUP]);

    await frame('finish').click();
    await soon(() => widthOf('finish')).toBe(await widthOf('all'));
    expect(await page.getByRole('complementary').textContent()).toContain(MARKUP);
    await page.getByRole('button', { name: 'Reset zoom' }).click();
    await soon(() => widthOf('finish')).toBeLessThan(await widthOf('all'));
    expect(mishaps).toEqual([]);
  },
  600_000,
);
