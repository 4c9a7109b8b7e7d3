import { expect } from 'vitest';
import { cliJson } from '../support/index.js';
import { servedFolder } from '../support/served-models.js';
import { soon } from '../support/server.js';
import { browserTest, openRun, packedServer, visit } from './browser.js';

browserTest('a model is chosen, given parameters and workers, and steered', async () => {
  const folder = servedFolder();
  const server = await packedServer(folder);
  const { page, button, labelled, shows, type, view, addView } = await visit(server.address);
  await button('bursts.ts').click();
  expect(page.url()).not.toContain(server.token);
  await labelled('bursts').fill('1,5');
  await button('Open in the workbench').click();
  await soon(() => page.getByRole('alert').textContent()).toContain('bursts must be a number');
  await labelled('bursts').fill('8');
  await labelled('isLoud').check();
  await labelled('Scheduler').selectOption('heap');
  await labelled('Workers').fill('2');
  await labelled('Protocol').selectOption('lockstep');
  await button('Open in the workbench').click();
  await shows('State').toBe('paused');
  expect((await server.call('GET', 'runs'))[0].spec).toMatchObject({ scheduler: 'heap', workers: 2, sync: 'lockstep' });
  const standsAt = async (time, next) => [await shows('Clock').toBe(time), await shows('Next event').toBe(next)];

  await standsAt('0', '1');
  await button('Step').click();
  await standsAt('1', '1');
  await type('Number of steps', '5');
  await standsAt('2', '3');
  await type('Time to run to', '4.5');
  await standsAt('4.5', '5');
  await type('Time to run to', '2');
  await soon(() => page.getByRole('alert').textContent()).toBe('The clock is at 4.5, which is past 2');
  await button('Reset').click();
  await standsAt('0', '1');
  await button('Run').click();
  await shows('State').toBe('done');
  await standsAt('8', '∞');
  await addView('Results');
  await soon(() => view('Results').textContent()).toContain(
    cliJson(['bursts.ts', '--param', 'bursts=8'], folder).digest,
  );
  expect(await view('Results').textContent()).toContain('hello\n'.repeat(24));
});

browserTest('the keyboard steers it, and every control has a name', async () => {
  const { page, shows, labelled, addView, select, track, button } = await openRun('fire', {
    params: { size: 20 },
    until: Infinity,
  });
  const { keyboard } = page;
  await keyboard.press('s');
  await shows('Clock').toBe('1');
  await keyboard.press('n');
  await shows('Clock').toBe('11');
  await keyboard.press('t');
  await keyboard.type('15\n');
  await shows('Clock').toBe('15');
  await labelled('Time to run to').blur();
  await keyboard.press('g');
  await shows('Views').toBe('Every instant is drawn');
  await keyboard.press('Space');
  await shows('State').toBe('running');
  await keyboard.press('Space');
  await shows('State').toBe('paused');
  await keyboard.press('Shift+R');
  await shows('Clock').toBe('0');
  await shows('State').toBe('paused');
  await page.getByRole('treeitem', { name: 'igniter' }).waitFor();
  await keyboard.press('/');
  for (const key of ['Tab', 'ArrowDown', 'Enter']) await keyboard.press(key);
  await button('Track igniter.due').waitFor();

  await select('cell_3_4');
  await track('cell_3_4.temperature');
  for (const name of ['Structure', 'Table', 'Cells in 3D']) await addView(name);
  for (const settings of await button('Palette and settings').all()) await settings.click();
  const snapshot = await page.locator('body').ariaSnapshot();
  const controls = snapshot.match(/- (button|textbox|searchbox|combobox|checkbox|switch|slider|treeitem|link)\b.*/g);
  expect(controls.length).toBeGreaterThan(60);
  expect(controls.filter((control) => !/^- \w+ "/.test(control))).toEqual([]);
});

browserTest('a real-time factor holds the run back, and a value is injected', async () => {
  const { button, shows, type, labelled, select, view } = await openRun('bursts.ts', { params: { gap: 1e6 } });
  await type('Real-time factor', '10');
  await button('Run').click();
  await soon(async () => Number(await labelled('Clock').textContent())).toBeGreaterThan(3);
  await shows('Next event').toBe('1000002');
  await type('Value to inject', '100');
  await select('sink.adder');
  await soon(() => view('Inspector').textContent()).toContain('total121');
  await type('Real-time factor', '');
  await shows('State').toBe('done');
});

browserTest("a model's error shows with its path and time, and its text stays text", async () => {
  const word = '<img src=x onerror="throw 1">';
  const { page, button, addView } = await openRun('bursts.ts', { params: { failsAt: 3, word, isLoud: true } });
  await addView('Results');
  await button('Run').click();
  await soon(() => page.getByRole('alert').textContent()).toMatch(
    /^The run failed in source at time 3[^]*bursts\.ts:\d+/,
  );
  expect(await page.getByRole('alert').textContent()).toContain(`no ${word}`);
  expect(await page.locator('img[src=x]').count()).toBe(0);
});
