import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { cliJson, folderWith } from '../support/index.js';
import { soon } from '../support/server.js';
import { browserTest } from './browser.js';
import { examplesWith, openEditor } from './editing.js';

const LIFE = `rule : 1 100 { (0,0) = 1 and (trueCount = 3 or trueCount = 4) }
rule : 1 100 { (0,0) = 0 and trueCount = 3 }
rule : 0 100 { t }`;

browserTest('a cell space is shaped, painted and given rules, whose errors show as they are typed', async () => {
  const folder = folderWith({});
  const user = await openEditor(folder);
  const { page, button, labelled, view, canvas, keyboard } = user;
  const valuesAt = (until) =>
    cliJson(['life.ma', '--until', String(until)], folder).summary.spaces.cells.values.join('');
  await user.create('Cell space', 'life');
  await user.type('Shape', '2000 x 2000');
  await soon(() => view('Cell space').textContent()).toContain('The limit for editing is');
  await user.type('Shape', '5 x 5');
  await labelled('[rules]').fill('rule : 1 100 { t }\nrule : 0 100 { trueCuont = 3 }');
  await soon(() => view('Rules').textContent()).toMatch(/Line 2, column 16: .*truecuont/i);
  await labelled('[rules]').fill('rule : { (1,1) } 100 { t }');
  await soon(() => view('Rules').textContent()).toContain('(1,1) is not among the neighbors');
  for (const offset of ['1,1', '-1,1', '1,-1', '-1,-1']) await button(`Neighbour (${offset})`).click();
  await soon(() => view('Rules').textContent()).not.toContain('Line');
  await labelled('[rules]').fill(LIFE);

  const { width, height } = await canvas.boundingBox();
  await user.drag([width / 2 - 48, height / 2], [width / 2, height / 2]);
  await keyboard.press('ArrowRight');
  await keyboard.press('Space');
  await user.shows('Cell').toBe('(2,3) = 1');
  await user.save();
  const [flat, upright] = ['0000000000011100000000000', '0000000100001000010000000'];
  expect([0, 100, 200].map(valuesAt)).toEqual([flat, upright, flat]);
  await keyboard.press('Control+z');
  await user.save();
  expect(valuesAt(0)).toBe('0000000000011000000000000');
  await button('Save and run').click();
  await view('Cells').waitFor();
  await page.getByRole('link', { name: 'Edit' }).click();
  await soon(() => labelled('[rules]').inputValue()).toBe(LIFE);
});

browserTest(
  'a .ma file keeps its encoding and its own files, and its structure goes to a diagram and back',
  async () => {
    const original = readFileSync(join(examplesWith(), 'crystal.ma'), 'utf8');
    const text = `% Größe\n${original}`.replaceAll('\n', '\r\n');
    const folder = examplesWith({ 'crystal.ma': Buffer.from(text, 'latin1'), 'crystal-crystal.val': 'mine' });
    const user = await openEditor(folder, 'crystal.ma');
    const { button, labelled, keyboard, textOf } = user;
    await labelled('Wrapped').click();
    await user.save();
    expect(readFileSync(join(folder, 'crystal.ma'), 'latin1')).toBe(text.replace('nowrapped', 'wrapped'));

    const valuesAtFirst = (file) => cliJson([file, '--until', '0'], folder).summary.spaces.crystal.values;
    const before = valuesAtFirst('crystal.ma');
    await labelled('Coordinate 3').press('End');
    for (const brush of ['2.5', '7']) {
      await user.type('Brush', brush);
      await user.canvas.press('Space');
      await user.save();
      expect(valuesAtFirst('crystal.ma')).toEqual(before.with(6, Number(brush)));
    }
    expect([textOf('crystal-crystal.val'), textOf('crystal-crystal2.val')]).toEqual([
      'mine',
      expect.stringContaining('(0,0,6) = 7'),
    ]);

    await button('Open its structure as a diagram…').click();
    await keyboard.press('Enter');
    await soon(user.titles).toEqual(['crystal']);
    await button('Export to CD++…').click();
    await keyboard.press('Enter');
    await soon(() => user.page.getByRole('dialog').textContent()).toContain(
      "The diagram's components are in crystal.ma",
    );
    await user.type('File name', 'again');
    await user.shows('Notice').toContain('Wrote again.ma');
    expect(valuesAtFirst('again.ma')).toEqual(before.with(6, 7));
    await user.node('crystal').dblclick();
    await soon(() => labelled('Shape').inputValue()).toBe('25 × 25 × 7');
  },
);

browserTest(
  'values that have changed on disk are not saved over, and nothing is saved that would not open',
  async () => {
    const folder = examplesWith({ 'wildfire.ev': '00:00:00:000 lightning 1\n' });
    const user = await openEditor(folder, 'crystal.ma');
    const { button, labelled, keyboard, canvas, shows, textOf } = user;
    await canvas.press('Space');
    await user.save();
    await canvas.press('ArrowRight');
    await canvas.press('Space');
    appendFileSync(join(folder, 'crystal-crystal.val'), '(9,9,0) = 5\n');
    const theirs = textOf('crystal-crystal.val');
    await keyboard.press('Control+s');
    await shows('Notice').toBe('crystal.ma has changed on disk');
    await button('Save mine as a copy…').click();
    await keyboard.press('Enter');
    await user.page.getByRole('heading', { name: 'crystal-copy.ma' }).waitFor();
    expect([textOf('crystal-crystal.val'), textOf('crystal-copy-crystal.val')]).toEqual([
      theirs,
      expect.stringContaining('(0,1,0) = 1'),
    ]);

    const wildfire = textOf('wildfire.ma');
    await user.open('wildfire.ma');
    for (const [label, text, reason] of [
      ['Shape', '20 x 20', 'has no cell (25,12)'],
      ['[lake]', 'rule : 3 #macro(gsut) { t }', 'gsut'],
      ['[lake]', 'else : extra\n[extra]\nrule : 3 0 { t }', 'Another group cannot start'],
    ]) {
      await labelled(label).fill(text);
      await keyboard.press('Control+s');
      await shows('Notice').toContain(reason);
      await button('Undo').click();
    }
    await button('Save and run').click();
    await soon(() => user.page.getByRole('heading', { level: 1 }).textContent()).toContain('events=wildfire.ev');
    expect(textOf('wildfire.ma')).toBe(wildfire);
  },
);
