import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { jsonSchema } from '../../../dist/src/formats/diagrams/document.js';
import { readDiagram } from '../../../dist/src/formats/diagrams/read.js';
import { writeDiagram } from '../../../dist/src/formats/diagrams/write.js';
import { cli, cliJson, folderWith, ROOT, thrownBy } from '../../support/index.js';
import { exampleText, VERSION_1 } from './support.js';

const SCHEMA = JSON.parse(readFileSync(join(ROOT, 'docs/ddml.schema.json'), 'utf8'));
const isValid = new Ajv().compile(SCHEMA);
const FILES = [join(ROOT, 'docs/examples'), VERSION_1].flatMap((folder) =>
  readdirSync(folder).flatMap((name) =>
    name.endsWith('.ddml.json') ? [[name, readFileSync(join(folder, name), 'utf8')]] : [],
  ),
);
const light = exampleText('traffic-light');
const reversed = (value) =>
  Array.isArray(value)
    ? value.map(reversed)
    : typeof value === 'object'
      ? Object.fromEntries(
          Object.entries(value)
            .map(([key, part]) => [key, reversed(part)])
            .reverse(),
        )
      : value;

test('the published schema is the one that documents are read with', () => {
  expect(SCHEMA).toEqual(jsonSchema());
});

test.each(FILES)('%s fits the schema, and is written the same whatever the order of its keys', (name, text) => {
  expect(isValid(JSON.parse(text))).toBe(true);
  expect(writeDiagram(reversed(readDiagram(text, name)))).toBe(text);
});

test('saving an unchanged diagram changes no byte, even of a file that was laid out by hand', () => {
  const text = `\ufeff${JSON.stringify(reversed(JSON.parse(light)), undefined, '\t').replaceAll('\n', '\r\n')}`;
  const diagram = readDiagram(text, 'light');
  expect(writeDiagram(diagram, text)).toBe(text);
  expect(writeDiagram({ ...diagram, until: 7 }, text)).toBe(
    light.replace('"until": 400', '"until": 7').replaceAll('\n', '\r\n'),
  );
});

test('moving a node changes one line, and the places of deleted elements are dropped', () => {
  const diagram = readDiagram(light, 'light');
  const text = writeDiagram({ ...diagram, layout: { gone: { x: 0, y: 0 }, ...diagram.layout, red: { x: 1, y: 2 } } });
  expect(text).toBe(light.replace('"red": { "x": 40, "y": 120 }', '"red": { "x": 1, "y": 2 }'));
});

test('what could not be read again is not written', () => {
  expect(() => writeDiagram({ ...readDiagram(light, 'light'), layout: { red: { x: NaN, y: 0 } } })).toThrow('"red"');
});

test.each([
  ['"ddml": 1', '"ddml": «2, "new": true', 'has version 2, and this warpdevs reads up to 1', true],
  ['"until": 400', '"until": «"400"', '"until" is wrong: expected number', true],
  ['"timeAdvance": "0"', '«"timeAdvanse": "0"', 'the key "timeAdvanse" does not belong here', true],
  ['{ "id": "v1", ', '«{ ', 'the key "id" is missing here', true],
  ['"kind": "confluent"', '"kind": «"sideways"', '"kind" is wrong: expected \'internal\'', true],
  ['"id": "t2"', '"id": «"__proto__"', 'an id is a letter', true],
  ['"red": { "x": 40, ', '"red": «{ ', '"red" must have "x" and "y", or "via"', true],
  ['"id": "t2"', '"id": «"t1"', 'two elements have the id "t1"', false],
  ['"until": 400', '"until": 400, «"until": 5', 'the key "until" is here twice', false],
  ['"until": 400,', '"until": 400 «"a": 1,', 'this is not JSON: comma expected', false],
  ['"until": 400', `"until": ${'['.repeat(15)}«${'['.repeat(100_000)}`, 'nested too deeply', false],
])('a document with %s damaged is refused at that place: %#', (old, marked, message, isAgainstSchema) => {
  const before = light.replace(old, marked).split('«')[0].split('\n');
  const text = light.replace(old, marked.replace('«', ''));
  const [first] = thrownBy(() => readDiagram(text, 'x')).message.split('\n');
  expect(first.split(': ')[0]).toBe(`x:${before.length}:${before.at(-1).length + 1}`);
  expect(first).toContain(message);
  if (isAgainstSchema) expect(isValid(JSON.parse(text))).toBe(false);
});

test('a document that is cut off anywhere is refused with a place', () => {
  for (let length = 0; length < light.trimEnd().length; length += 7) {
    expect(() => readDiagram(light.slice(0, length), 'x')).toThrow(/^x:\d+:\d+: this is not JSON/);
  }
});

test.each(['check', 'run', 'generate', 'convert'])('%s refuses a newer document, and touches nothing', (command) => {
  const text = light.replace('"ddml": 1', '"ddml": 2');
  const folder = folderWith({ 'x.ddml.json': text });
  expect(cli([command, 'x.ddml.json'], folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('x.ddml.json:3:11: this diagram has version 2'),
  });
  expect([readdirSync(folder), readFileSync(join(folder, 'x.ddml.json'), 'utf8')]).toEqual([['x.ddml.json'], text]);
});

test('documents of version 1 still mean the same', () => {
  // The batch 1 + 2 + 3 leaves at 4 as the 4 arrives, which leaves at 7. Their services take 3 and 2 of the 20.
  const { summary } = cliJson(['line.ddml.json'], VERSION_1);
  expect(summary).toEqual({ mean: 50, load: expect.closeTo(5 / 20), collisions: 101 });
  expect(cliJson(['borrowing.ddml.json'], VERSION_1).summary).toEqual({ sum: 15 });
});

test('what an editor needs imports nothing from Node', () => {
  const entries = [
    'check',
    'read',
    'write',
    'recording',
    'code/project',
    'cdpp/export',
    'cdpp/write-cells',
    'cdpp/rule-problems',
  ];
  const files = new Set(entries.map((name) => join(ROOT, `dist/src/formats/diagrams/${name}.js`)));
  const packages = new Set();
  for (const file of files) {
    for (const [, name] of readFileSync(file, 'utf8').matchAll(/^(?:import|export) .* from '([^']+)';$/gm)) {
      if (name.includes('/vendor/')) packages.add(basename(name, '.js'));
      else if (name.startsWith('.')) files.add(resolve(dirname(file), name));
      else packages.add(name.split('/')[0]);
    }
  }
  expect([...packages].sort()).toEqual(['@msgpack', 'acorn', 'fastest-levenshtein', 'jsonc-parser', 'zod']);
});
