// Records what a release offers and what it saves, for the tests beside this file:
//   node --import warpdevs/register test/release/record.ts BUILT_CHECKOUT test/data/release-VERSION
// The second folder must hold `program.ts`, `runs.json` and the models that it names.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { commandLineOf, commandsOf, exportsOf, typesOf } from './surface.js';

const [root, folder] = process.argv.slice(2).map((path) => resolve(path));
const read = (name) => readFileSync(join(folder, name), 'utf8');
const write = (name, text) => writeFileSync(join(folder, name), `${text}\n`);
const run = (...args) =>
  JSON.parse(execFileSync(process.execPath, [commandLineOf(root), 'run', ...args, '--json'], { cwd: folder }));
const entryToALine = (object) =>
  `{\n${Object.entries(object)
    .map((entry) => entry.map((part) => JSON.stringify(part)).join(': '))
    .join(',\n')}\n}`;

const { errors, description } = typesOf(root, read('program.ts'));
if (errors.length > 0) throw new Error(`program.ts does not compile:\n${errors.join('\n')}`);
const groups = Object.entries(description).map(([name, group]) => `"${name}": ${entryToALine(group)}`);
write('types.json', `{\n${groups.join(',\n')}\n}`);
write('exports.txt', exportsOf(root).join('\n'));
write('commands.txt', commandsOf(root).join('\n'));

const summaries = {};
for (const { name, args, savedAt, savedWith = [], until } of JSON.parse(read('runs.json'))) {
  const saved = join(folder, 'checkpoints', name);
  rmSync(saved, { recursive: true, force: true });
  run(...args, ...savedWith, '--until', String(savedAt), '--checkpoint', saved);
  summaries[name] = run(...args, '--until', String(until)).summary;
}
write('summaries.json', entryToALine(summaries));
