// Chromium, and the package as `npm pack` makes it, installed outside the checkout.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { ROOT } from '../support/index.js';
import { testNeeding } from '../support/needs.js';
import { installPacked, run } from '../support/package.js';
import { servedFolder } from '../support/served-models.js';
import { PATIENCE, serve, soon } from '../support/server.js';

/** Whichever comes first also installs the package. */
export const browserTest = (name, body) => testNeeding('chromium')(name, body, 400_000);

const scratch = mkdtempSync(join(tmpdir(), 'warpdevs-workbench-'));
let setup;

afterAll(async () => {
  await (await setup)?.browser.close();
  rmSync(scratch, { recursive: true, force: true });
});

async function setUp() {
  const user = join(scratch, 'user');
  installPacked(user);
  const args = ['--disable-quic', '--enable-unsafe-swiftshader'];
  const browser = await chromium.launch({ executablePath: run(ROOT, 'which', 'chromium'), args });
  return { browser, cli: join(user, 'node_modules/warpdevs/dist/src/cli/main.js') };
}

export async function packedServer(folder = servedFolder(), options = {}) {
  const { cli } = await (setup ??= setUp());
  return { ...(await serve(folder, { ...options, cli })), cli };
}

/** A page of its own. It fails the test if it throws, or asks for anything but its server. */
export async function visit(address) {
  const context = await (await setup).browser.newContext({ viewport: { width: 1440, height: 900 } });
  const page = await context.newPage();
  const errors = [];
  page.setDefaultTimeout(PATIENCE.timeout);
  page.on('pageerror', (error) => errors.push(error.stack));
  page.on('console', (message) => message.text().includes('Content Security Policy') && errors.push(message.text()));
  page.on('request', (request) => request.url().includes(new URL(address).origin) || errors.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });
  await page.goto(address);
  const labelled = (name, within = page) => within.getByLabel(name, { exact: true });
  const button = (name, within = page) => within.getByRole('button', { name, exact: true });
  const view = (name) => page.getByRole('region', { name, exact: true });
  return {
    ...{ page, labelled, button, view },
    shows: (name, within) => soon(() => labelled(name, within).textContent()),
    type: async (name, text, within) => (
      await labelled(name, within).fill(text),
      labelled(name, within).press('Enter')
    ),
    addView: async (name) => (await button('Add a view').click(), button(name).click()),
    async select(path) {
      await labelled('Search the structure').fill(path);
      await page.getByRole('treeitem', { name: path, exact: true }).click();
      await soon(() => view('Inspector').getByRole('heading').textContent()).toContain(path);
    },
    async track(label) {
      await button(`Track ${label}`).click();
      await soon(() => button(`Track ${label}`).getAttribute('aria-pressed')).toBe('true');
    },
    async download(control) {
      const [file] = await Promise.all([page.waitForEvent('download'), control.click()]);
      return readFileSync(await file.path());
    },
    /** From now on, notes what views say that they have drawn. Returns what reads the notes. */
    async noteDrawing() {
      await page.evaluate(() => {
        window.drawn = [];
        addEventListener('drawn', ({ target, detail }) => {
          window.drawn.push({
            view: target.closest('section').ariaLabel,
            ...detail,
            values: detail.values && [...detail.values],
          });
        });
      });
      return () => page.evaluate(() => window.drawn);
    },
  };
}

/** A run that is ready to go, on a page that controls it. */
export async function openRun(model, options = {}, folder = undefined) {
  const server = await packedServer(folder);
  const run = await server.start(model, options);
  const user = await visit(server.address);
  await user.page.getByRole('link', { name: model }).click();
  await user.shows('State').toMatch(/paused|done/);
  return { server, run, ...user };
}

/** The colour at a share of a canvas's width and height. */
export function colourAt(canvas, x = 0.5, y = 0.5) {
  return canvas.evaluate(
    (source, [across, down]) => {
      const pen = new OffscreenCanvas(1, 1).getContext('2d');
      pen.drawImage(source, -Math.floor(across * source.width), -Math.floor(down * source.height));
      return `#${[...pen.getImageData(0, 0, 1, 1).data.slice(0, 3)].map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
    },
    [x, y],
  );
}

export const pictureOf = (canvas) => canvas.evaluate((source) => source.toDataURL());
