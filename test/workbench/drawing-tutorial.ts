// The steps of docs/tutorials/drawing.md. With WARPDEVS_PICTURES=1, it also takes that page's pictures.
import { join } from 'node:path';
import { expect } from 'vitest';
import { cliJson, folderWith, ROOT } from '../support/index.js';
import { soon } from '../support/server.js';
import { browserTest } from './browser.js';
import { openEditor } from './editing.js';

browserTest('a traffic light is drawn on an empty page, saved, reopened and run', async () => {
  const folder = folderWith({});
  const user = await openEditor(folder);
  const { page, keyboard, button, labelled, view, shows, node, pin, drag, drop, fill, christen } = user;
  const picture = (name) =>
    process.env.WARPDEVS_PICTURES && page.screenshot({ path: join(ROOT, `docs/pictures/${name}.png`) });
  const phase = async (kind, name, at, timeAdvance = undefined) => {
    await drop(`${kind} phase`, at, name);
    if (timeAdvance !== undefined) await keyboard.press('Tab').then(() => keyboard.type(timeAdvance));
  };
  const declare = async (what, name, type) => {
    await button(`New ${what}`).click();
    await christen(name);
    await fill({ Type: type });
  };
  const arrow = async (kind, from, to, fields) => {
    await button(kind).click();
    await node(from).click();
    await drag(page.locator('.handle'), node(to));
    await fill(fields);
  };

  await user.create('Atomic diagram', 'light');
  await phase('Finite', 'red', [110, 170], '60');
  await phase('Finite', 'green', [460, 170], '50');
  await phase('Finite', 'yellow', [810, 170], '10');
  await declare('output', 'show', 'string');
  await declare('variable', 'cycles', 'number');
  await arrow('Internal', 'red', 'green', { Output: "out.show('green')" });
  await arrow('Internal', 'green', 'yellow', { Output: "out.show('yellow')" });
  await arrow('Internal', 'yellow', 'red', { Output: "out.show('red')", Action: 'cycle++' });
  await drag(page.getByText('/ cycle++'), [460, 40]);
  await shows('Problems').toBe('1 error, 0 warnings');
  expect(await view('Properties').locator('mark').textContent()).toBe('cycle');
  await picture('drawing-cycle');
  await fill({ Action: 'cycles++' });

  await declare('input', 'manual', 'boolean');
  await phase('Transient', 'yielding', [460, 400]);
  await phase('Passive', 'flashing', [460, 590]);
  await phase('Transient', 'resuming', [110, 590]);
  for (const from of ['red', 'green', 'yellow']) await arrow('External', from, 'yielding', { Guard: 'message' });
  await arrow('Confluent', 'yellow', 'yielding', { Guard: 'inputs.manual.includes(true)' });
  await arrow('Internal', 'yielding', 'flashing', { Output: "out.show('flashing')" });
  await arrow('Internal', 'resuming', 'red', { Output: "out.show('red')" });
  // The last arrow is made with the keys alone.
  await button('External').press('Enter');
  await button('flashing', view('Outline')).press('Enter');
  await labelled('New external arrow to').press('End');
  await keyboard.press('Tab');
  await keyboard.press('Enter');
  await fill({ Guard: '!message' });
  await shows('Problems').toBe('no problems');
  await user.save();
  await picture('drawing-override');

  await page.getByRole('link', { name: 'Models and runs' }).first().click();
  await user.create('Coupled diagram', 'junction');
  await user.type('End time', '400');
  await drop('Script', [160, 250], 'officer');
  await fill({ 'Type of its messages': 'boolean', events: '[[130, true], [200, false]]' });
  await drop('light', [460, 250], 'light');
  await drag(pin('officer', 'message'), pin('light', 'manual'));
  await drop('Output', [760, 290], 'show');
  await drag(pin('light', 'show'), node('show'));
  await shows('Problems').toBe('1 error, 1 warning');
  await node('show').click();
  await fill({ Type: 'string' });
  await drag(button('Select flag'), [160, 420]);
  await button('New result').click();
  await christen('cycles');
  await fill({ 'Path of an atomic model': 'light', 'Its field': 'cycles' });
  await shows('Problems').toBe('no problems');
  await user.save();
  await node('officer').click();
  await picture('drawing-junction');

  await page.getByRole('link', { name: 'Models and runs' }).first().click();
  await page.reload();
  await button('junction.ddml.json').click();
  await page.getByRole('link', { name: 'Edit' }).click();
  await soon(user.titles).toEqual(['officer', 'light', 'show', 'select']);
  await button('Save and run').click();
  await shows('State').toBe('paused');
  await soon(() => node('light').textContent()).toContain('red');
  await node('light').dblclick();
  await user.track('light.cycles');
  await user.track('light.phase');
  const lit = () => page.locator('[data-lit=true] [font-weight]').allTextContents();
  // A cycle of 120, the officer from 130 to 200, a second cycle until 320, and then 60 of red.
  for (const [time, expected] of [
    [59, 'red'],
    [115, 'yellow'],
    [150, 'flashing'],
    [259, 'red'],
    [400, 'green'],
  ]) {
    await user.type('Time to run to', String(time));
    await shows('Clock').toBe(String(time));
    await soon(lit).toEqual([expected]);
  }
  await shows('Phase').toMatch(/^green, with 30 left/);
  await soon(() => view('Inspector').textContent()).toContain('cycles2');
  await picture('drawing-run');

  const [drawn, shipped] = [join(folder, 'junction.ddml.json'), 'docs/examples/crossing.ddml.json'].map((file) =>
    cliJson([file]),
  );
  expect([drawn.summary, drawn.digest]).toEqual([{ cycles: 2 }, shipped.digest]);
});
