// The editor, used with the pointer and the keys.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, ROOT } from '../support/index.js';
import { soon } from '../support/server.js';
import { packedServer, visit } from './browser.js';

export function examplesWith(files = {}) {
  const folder = join(ROOT, 'docs/examples');
  const names = readdirSync(folder).filter((name) => /\.(ddml\.json|ma|val|inc)$/.test(name));
  return folderWith({ ...Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))])), ...files });
}

export async function openEditor(folder, name = undefined) {
  const server = await packedServer(folder);
  const user = await visit(server.address);
  const { page, labelled, button, view, shows } = user;
  const { mouse, keyboard } = page;
  const canvas = page.getByRole('application');
  const node = (title) =>
    page.locator('.node').filter({ has: page.getByText(title, { exact: true }).and(page.locator('[font-weight]')) });
  /** A locator, or a place on the canvas in pixels. */
  const placeOf = async (target) => {
    const { x, y, width, height } = await (Array.isArray(target) ? canvas : target).boundingBox();
    return Array.isArray(target) ? [x + target[0], y + target[1]] : [x + width / 2, y + height / 2];
  };
  const drag = async (from, to) => {
    const [start, end] = [await placeOf(from), await placeOf(to)];
    await mouse.move(...start);
    await mouse.down();
    await mouse.move(start[0] + 8, start[1] + 8);
    await mouse.move(...end, { steps: 3 });
    await mouse.up();
  };
  /** A new element's name waits to be typed. */
  const christen = async (text) => {
    await soon(() =>
      labelled('Name').evaluate((field) => field.matches(':focus') && field.selectionEnd > field.selectionStart),
    ).toBe(true);
    await keyboard.type(`${text}\n`);
  };
  const editor = {
    ...{ ...user, server, canvas, node, placeOf, drag, christen, keyboard },
    textOf: (file) => readFileSync(join(folder, file), 'utf8'),
    documentOf: (file) => JSON.parse(editor.textOf(file)),
    titles: () => page.locator('.node [font-weight]').allTextContents(),
    pin: (title, port) => node(title).locator('.pin', { hasText: port }),
    pick: (title) => button(title, view('Outline')).click(),
    async fill(fields) {
      for (const [label, text] of Object.entries(fields)) await labelled(label, view('Properties')).fill(text);
    },
    async open(file) {
      await page.evaluate((hash) => (location.hash = hash), `${file.endsWith('.ma') ? 'cells' : 'diagram'}=${file}`);
      await page.getByRole('heading', { name: file, exact: true }).waitFor();
    },
    async create(kind, file) {
      await button(kind).click();
      await keyboard.type(`${file}\n`);
      await canvas.waitFor();
    },
    async drop(item, at, text) {
      await drag(button(item, view('Palette')), at);
      await christen(text);
    },
    async save() {
      await Promise.all([page.waitForResponse(/editor\/save/), keyboard.press('Control+s')]);
      await shows('File').toBe('saved');
    },
  };
  if (name !== undefined) {
    await editor.open(name);
    await canvas.waitFor();
  }
  return editor;
}
