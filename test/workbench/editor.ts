import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect } from 'vitest';
import { ODD_NAMES } from '../formats/diagrams/odd-names.js';
import { diagram, exampleText, part } from '../formats/diagrams/support.js';
import { cliJson, folderWith } from '../support/index.js';
import { soon } from '../support/server.js';
import { browserTest } from './browser.js';
import { examplesWith, openEditor } from './editing.js';

browserTest('elements are selected together, moved, copied, deleted, laid out and brought back', async () => {
  const folder = examplesWith();
  const user = await openEditor(folder, 'network.ddml.json');
  const { page, keyboard, button, shows, node, drag, titles, canvas, placeOf } = user;
  const saved = async () => (await user.save(), user.documentOf('network.ddml.json'));
  const first = await saved();
  expect(user.textOf('network.ddml.json')).toBe(exampleText('network'));

  await node('cut').click();
  await node('polish').click({ modifiers: ['Shift'] });
  await keyboard.press('ArrowDown');
  await keyboard.press('ArrowDown');
  expect(await saved()).toEqual({
    ...first,
    layout: { ...first.layout, cut: { x: 260, y: 100 }, polish: { x: 480, y: 100 } },
  });
  const before = await placeOf(node('polish'));
  await drag(node('cut'), [360, 100]);
  expect((await placeOf(node('polish')))[1]).toBeLessThan(before[1] - 100);

  await keyboard.press('Control+c');
  await keyboard.press('Control+v');
  await soon(titles).toEqual(expect.arrayContaining(['cut2', 'polish2']));
  const { components, couplings } = await saved();
  const [cut2, polish2] = components.slice(-2);
  expect(cut2).toEqual({ ...first.components[1], id: cut2.id, name: 'cut2' });
  expect(couplings.slice(3)).toMatchObject([{ from: { component: cut2.id }, to: { component: polish2.id } }]);

  await keyboard.press('Escape');
  await keyboard.down('Shift');
  await drag([5, 5], [920, 660]);
  await keyboard.up('Shift');
  await keyboard.press('Delete');
  await soon(titles).toEqual([]);
  expect(Object.keys(await saved())).toEqual(expect.not.arrayContaining(['couplings', 'select', 'summary', 'layout']));
  await keyboard.press('Control+z');
  await button('Lay out').click();
  await soon(() => button('Redo').isEnabled()).toBe(false);
  const corners = (await saved()).components.map(({ id }) => user.documentOf('network.ddml.json').layout[id]);
  const crowded = corners.filter((one) =>
    corners.some((other) => other !== one && Math.abs(one.x - other.x) < 140 && Math.abs(one.y - other.y) < 80),
  );
  expect(crowded).toEqual([]);

  const { width } = await node('cut').boundingBox();
  await canvas.press('+');
  await soon(async () => (await node('cut').boundingBox()).width / width).toBeCloseTo(1.5, 1);
  while (await button('Undo').isEnabled()) await button('Undo').click();
  await button('Redo').click();
  await button('Undo').click();
  await user.save();
  expect(user.textOf('network.ddml.json')).toBe(exampleText('network'));

  await button('Fit').click();
  await node('cut').dblclick();
  await soon(titles).toEqual(['job', 'station', 'behind', 'done']);
  const dashes = await page
    .locator('.wire .stroke')
    .evaluateAll((all) => all.map((line) => line.getAttribute('stroke-dasharray')?.split(' ').length));
  expect(dashes).toEqual([6, 2, undefined]);
  await user.pick('job');
  await user.type('Name', 'work');
  await shows('Problems').toBe('no problems');
  await page.getByRole('link', { name: 'network' }).click();
  await soon(() => user.view('Checks').textContent()).toContain('stage.ddml.json has unsaved work');
  await page.goBack();
  await shows('File').toBe('unsaved');
  await user.save();
  await page.getByRole('link', { name: 'network' }).click();
  await shows('Problems').toBe('2 errors, 0 warnings');
  await user.view('Checks').getByRole('button').first().click();
  await soon(() => user.view('Properties').textContent()).toContain('"cut" has no input "job"');
  expect(await page.locator('.label .error').count()).toBe(2);
  await user.labelled('To').selectOption('cut.work: Job');
  await shows('Problems').toBe('1 error, 0 warnings');
});

browserTest(
  'unsaved work survives a reload, and a file that has changed on disk is not saved over unasked',
  async () => {
    const name = 'processor.ddml.json';
    const odd = `\ufeff${JSON.stringify(JSON.parse(exampleText('processor')), null, '\t').replaceAll('\n', '\r\n')}`;
    const folder = examplesWith({ [name]: odd, 'newer.ddml.json': '{ "ddml": 2 }', 'cut.ddml.json': '{ "ddml": 1,' });
    const user = await openEditor(folder, name);
    const { page, button, labelled, shows, keyboard, textOf } = user;
    const elsewhere = (text) => writeFileSync(join(folder, name), text);
    const described = (description) => JSON.stringify({ ...JSON.parse(exampleText('processor')), description });
    const descriptionIs = (text) => soon(() => labelled('Description').inputValue()).toBe(text);
    await user.save();
    expect(textOf(name)).toBe(odd);

    elsewhere(described('theirs'));
    await descriptionIs('theirs');
    await user.fill({ Description: 'mine', Name: 'Half typed' });
    await page.reload();
    await descriptionIs('mine');
    expect(await labelled('Name').inputValue()).toBe('Half typed');
    await shows('File').toBe('unsaved');

    elsewhere(described('theirs again'));
    await keyboard.press('Control+s');
    await shows('Notice').toBe(`${name} has changed on disk`);
    await page.reload();
    await button('Load it from disk').click();
    await descriptionIs('theirs again');
    await button('Undo').click();
    await descriptionIs('mine');
    expect(textOf(name)).toBe(described('theirs again'));

    elsewhere('{ broken');
    await shows('Conflict').toContain(`${name}:1:3: this is not JSON`);
    await page.reload();
    await button('Save mine as a copy…').click();
    await keyboard.press('Enter');
    await page.getByRole('heading', { name: 'processor-copy.ddml.json' }).waitFor();
    expect([textOf(name), user.documentOf('processor-copy.ddml.json').description]).toEqual(['{ broken', 'mine']);
    await user.fill({ Description: 'final' });
    writeFileSync(join(folder, 'processor-copy.ddml.json'), described('lost on purpose'));
    await button('Overwrite it with mine').click();
    await shows('File').toBe('saved');
    expect(user.documentOf('processor-copy.ddml.json').description).toBe('final');

    for (const [file, reason] of [
      ['newer.ddml.json', 'has version 2'],
      ['cut.ddml.json', ':1:13: this is not JSON'],
    ]) {
      const text = textOf(file);
      await user.open(file);
      await soon(() => page.getByRole('alert').textContent()).toContain(reason);
      await keyboard.press('Control+s');
      expect([await button('Save').count(), textOf(file)]).toEqual([0, text]);
    }
  },
);

browserTest('any name stays text in the page and in pictures', async () => {
  const names = [...ODD_NAMES, '</text><script>throw 1</script>', 'nul\0 \ud800 &amp;'];
  const components = names.map((name, index) => ({
    ...part(name, 'inner'),
    id: index === 0 ? 'constructor' : `c${index}`,
  }));
  const folder = folderWith({
    'inner.ddml.json': JSON.stringify(
      diagram('atomic', {
        inputs: names.map((name) => ({ name, type: 'number' })).slice(-2),
        phases: names.map((name) => ({ name, timeAdvance: 'Infinity' })),
      }),
    ),
    'top.ddml.json': JSON.stringify(diagram('coupled', { name: names.at(-2), components })),
  });
  const user = await openEditor(folder);
  for (const file of ['inner.ddml.json', 'top.ddml.json']) {
    await user.open(file);
    await soon(user.titles).toEqual(
      expect.arrayContaining(['<img src=x onerror=alert(1)>', '__proto__', 'größe 🚦', names.at(-2)]),
    );
    expect(await user.page.locator('main :is(img, script), aside :is(img, script)').count()).toBe(0);
    const svg = await user.download(user.button('SVG'));
    const count = (path) =>
      spawnSync('xmllint', ['--xpath', `count(${path})`, '-'], { input: svg, encoding: 'utf8' }).stdout.trim();
    expect(count('//*[local-name()="script" or local-name()="img"]')).toBe('0');
    expect(count('//*[namespace-uri()="http://www.w3.org/2000/svg" and @font-weight]')).toBe(String(names.length));
    const { width, data } = PNG.sync.read(await user.download(user.button('PNG')));
    expect([width, data.some((byte) => byte < 64)]).toEqual([2 * Number(/ width="(\d+)"/.exec(svg)[1]), true]);
  }
  await user.button('Lay out').click();
  await user.shows('File').toBe('unsaved');
  await user.save();
  expect(Object.keys(user.documentOf('top.ddml.json').layout)).toContain('constructor');
});

browserTest('models in code join only when asked for, and generated code replaces no edits unasked', async () => {
  const folder = examplesWith({
    'parts.ts': `import { writeFileSync } from 'node:fs';
      import { atomic, port } from 'warpdevs';
      writeFileSync(new URL('ran', import.meta.url), '');
      export const Adder = atomic({
        name: 'Adder', params: { start: 0 }, inputs: { value: port.number() }, state: { sum: 0 },
        init(s) { s.sum = s.start; },
        external(s, inputs) { for (const value of inputs.value) s.sum += value; },
      });`,
    'named.ddml.json': JSON.stringify(
      diagram('coupled', {
        params: [{ name: 'size', type: 'number', default: '6 * 7' }],
        components: [part('adder', { kind: 'code', file: 'parts.ts', export: 'Adder' })],
      }),
    ),
  });
  const user = await openEditor(folder);
  const { page, button, labelled, drop, drag, pin, fill, textOf, shows } = user;
  await button('named.ddml.json').click();
  await soon(() => labelled('size').inputValue()).toBe('42');
  await page.getByRole('link', { name: 'Edit' }).click();
  await soon(user.titles).toEqual(['adder']);
  expect(existsSync(join(folder, 'ran'))).toBe(false);

  await page.goBack();
  await user.create('Coupled diagram', 'sum');
  await drop('Generator', [200, 200], 'source');
  await fill({ interval: '2', limit: '4' });
  await button('parts.ts').click();
  await button('Adder').press('Enter');
  await user.christen('adder');
  await fill({ start: '100' });
  await drag(pin('adder', 'value'), user.node('source'));
  await soon(() => user.view('Checks').textContent()).toContain('"job" sends Job, but "value" takes number');
  await fill({ Transfer: 'message.id + 10' });
  await user.node('adder').click();
  await button('New result').click();
  await user.christen('sum');
  await fill({ 'Its field': 'sum' });
  await button('Generate code').click();
  await shows('Notice').toBe('Wrote sum.ts.');
  expect(cliJson(['sum.ddml.json'], folder).summary).toEqual({ sum: 100 + 10 + 11 + 12 + 13 });

  const generated = textOf('sum.ts');
  writeFileSync(join(folder, 'sum.ts'), `${generated}// mine\n`);
  await button('Generate code').click();
  await button('Cancel').click();
  expect(textOf('sum.ts')).toBe(`${generated}// mine\n`);
  await button('Generate code').click();
  await button('Overwrite').click();
  await soon(() => textOf('sum.ts')).toBe(generated);
});

browserTest('select flags express the voting paradox', async () => {
  const voters = ['a', 'b', 'c'].map((name) => part(name, { kind: 'library', name: 'Generator' }));
  const user = await openEditor(
    folderWith({ 'vote.ddml.json': JSON.stringify(diagram('coupled', { components: voters })) }),
    'vote.ddml.json',
  );
  for (const [one, other] of ['ab', 'bc', 'ac']) {
    await user.node(one).click();
    await user.node(other).click({ modifiers: ['Shift'] });
    await user.button('Select flag').click();
  }
  await user.button('Rank c higher').click();
  await soon(() => user.view('Checks').textContent()).toContain('no flag settles a tie of "a", "b", "c"');
  await user.button('New select flag').click();
  await user.button('Rank b higher').click();
  await user.shows('Problems').toBe('no problems');
  await user.save();
  expect(user.documentOf('vote.ddml.json').select.map(({ components }) => components.join(''))).toEqual([
    'ab',
    'bc',
    'ca',
    'bac',
  ]);
});

browserTest('cutting, trying other kinds of arrow and a second tab lose nothing', async () => {
  const user = await openEditor(examplesWith(), 'gpt.ddml.json');
  const { page, keyboard, labelled, shows, documentOf } = user;
  const results = () => documentOf('gpt.ddml.json').summary.map(({ name, path }) => [name, path]);
  const before = results();
  await user.canvas.focus();
  for (const key of 'axv') await keyboard.press(`Control+${key}`);
  await user.save();
  expect(results()).toEqual(before);

  await user.open('traffic-light.ddml.json');
  await user.pick('red → green');
  await keyboard.press('Control+x');
  await shows('Notice').toContain('There is nothing to copy');
  for (const kind of ['external', 'confluent', 'internal']) await labelled('Kind').selectOption(kind);
  await user.pick('red');
  await labelled('Name').fill('slip');
  await keyboard.press('Escape');
  await user.save();
  expect(user.textOf('traffic-light.ddml.json')).toBe(exampleText('traffic-light'));

  const other = await page.context().newPage();
  await other.goto(`${user.server.address}&diagram=traffic-light.ddml.json`);
  await other.getByLabel('Description').fill('second');
  await user.canvas.press('Escape');
  await user.fill({ Description: 'first' });
  await page.getByRole('link', { name: 'Models and runs' }).first().click();
  await other.reload();
  await soon(() => other.getByLabel('Description').inputValue()).toBe('second');
  await user.open('traffic-light.ddml.json');
  await soon(() => labelled('Description').inputValue()).toBe('first');
});
