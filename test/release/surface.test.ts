// What a release offered stays. More may be added.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/index.js';
import { breakingChanges } from './breaking-changes.js';
import { describeTypes, errorsIn, programOf } from './describe-types.js';
import { commandsOf, exportsOf, typesOf } from './surface.js';

const released = (name) => readFileSync(join(ROOT, 'test/data/release-0.1.0', name), 'utf8');

test.each([
  ['entry point and export', 'exports.txt', exportsOf],
  ['command, argument, flag and built-in model', 'commands.txt', commandsOf],
])('every %s of the release is there', (_, name, linesOf) => {
  const [then, now] = [released(name).trimEnd().split('\n'), linesOf(ROOT)];
  expect(then.filter((line) => !now.includes(line))).toEqual([]);
});

test('a program of the release compiles, and no type that it can reach has changed in a way that could break one', () => {
  const { errors, description } = typesOf(ROOT, released('program.ts'));
  expect(errors).toEqual([]);
  expect(breakingChanges(JSON.parse(released('types.json')), description)).toEqual([]);
});

const BEFORE = `
  interface Options { seed?: number; sync?: 'a' | 'b'; tracer?: Tracer; stop?: (report: Report) => boolean }
  interface Report { time: number; parts: { name: string }[] }
  export interface Tracer { event(path: string, time: number): void }
  export declare class Engine { private secret; constructor(options?: Options); run(until: number | string): Promise<Report> }
  export declare function close(engine: Engine): void;`;

const SAFE = [
  [/Report/g, 'Outcome'],
  ['private secret', 'private hidden; pause(): void'],
  ['seed?: number', 'seed?: number | bigint; fast?: boolean'],
  ["'a' | 'b'", "'a' | 'b' | 'c'"],
  ['time: number; parts', 'time: number; steps: number; parts'],
  ['string): Promise', 'string, quietly?: boolean): Promise'],
  ['time: number): void', 'time: number, step: number): void; flush?(): void'],
  ['Engine): void;', 'Engine): boolean; export declare const more: 1;'],
];

const BREAKING = [
  ['export declare function close', 'export declare function shut', 'close is gone from the values'],
  ['export interface Tracer', 'export {}; interface Tracer', 'Tracer is gone from the types'],
  ['run(until', 'private run(until', 'Engine.prototype.run is gone'],
  ['constructor', 'private constructor', 'Engine can no longer be constructed'],
  ['(options?:', '(options:', 'Engine(options) is now required'],
  ['string): Promise', 'string, quietly: boolean): Promise', 'run(quietly) is now required'],
  ['until: number | string', 'until: number', 'run(until) can no longer be string'],
  ['Promise<Report>', 'Report', 'run() was Promise, and is an object'],
  ['name: string', 'name: number', 'parts[].name was string, and is number'],
  ['name: string', 'name: string | null', 'parts[].name was string, and is null | string'],
  ['time: number; parts', 'time?: number; parts', 'time may now be missing'],
  ['seed?: number;', '', '(options).seed is gone'],
  ['seed?', 'seed', '(options).seed is now required'],
  ["'a' | 'b'", "'a' | 'c'", 'sync can no longer be "b"'],
  ['time: number): void', 'time: number): void; flush(): void', 'tracer.flush is new and required'],
  ['path: string, time: number', 'path: string', 'event(time) is gone'],
];

test('the comparison of types lets additions and renamings pass, and names each kind of break', () => {
  const texts = [BEFORE, ...[...SAFE, ...BREAKING].map(([old, fresh]) => BEFORE.replace(old, fresh))];
  expect(new Set(texts).size).toBe(texts.length);
  const files = Object.fromEntries(texts.map((text, index) => [join(ROOT, `sample${index}.ts`), text]));
  const program = programOf(files);
  expect(Object.keys(files).flatMap((path) => errorsIn(program, path))).toEqual([]);
  const [before, ...changed] = Object.keys(files).map((path) => describeTypes(program, path));
  expect(changed.map((after) => breakingChanges(before, after).join('\n'))).toEqual([
    ...SAFE.map(() => ''),
    ...BREAKING.map(([, , message]) => expect.stringContaining(message)),
  ]);
});
