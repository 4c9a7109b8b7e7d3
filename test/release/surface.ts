// Reads what the built package at `root` offers, by the ways that a user has.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeTypes, errorsIn, programOf } from './describe-types.js';

const manifestOf = (root) => JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const printedBy = (root, ...args) => execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' });

export const commandLineOf = (root) => join(root, manifestOf(root).bin.warpdevs);

/** The types that the text of a program exports, if it is compiled against the package, and its errors. */
export function typesOf(root, text) {
  // A file inside a package can import it by its name.
  const path = join(root, 'program.ts');
  const program = programOf({ [path]: text });
  return { errors: errorsIn(program, path), description: describeTypes(program, path) };
}

/** Lines such as `warpdevs/cells exports the function cellSpace`. */
export function exportsOf(root) {
  const names = Object.keys(manifestOf(root).exports).map((entry) => entry.replace('.', 'warpdevs'));
  const code = `for (const name of ${JSON.stringify(names)}) {
    console.log(name + ' is an entry point');
    if (name.endsWith('.json')) continue;
    for (const [key, value] of Object.entries(await import(name))) console.log(name, 'exports the', typeof value, key);
  }`;
  return printedBy(root, '--input-type=module', '--eval', code).trimEnd().split('\n');
}

/**
 * Lines such as `run takes 1 argument(s)`, `run --until <value>` for a flag with a value, and `run --json` for one
 * without. What the help calls a value is left out, since a program cannot depend on it.
 */
export function commandsOf(root) {
  const cli = (...args) => printedBy(root, commandLineOf(root), ...args);
  const top = cli('--help');
  const commands = [...top.split('\nCommands:\n')[1].matchAll(/^ {2}([\w-]+)/gm)].map(([, name]) => name);
  return [
    ...flagsIn(top).map((flag) => `warpdevs ${flag}`),
    ...commands.flatMap((command) => {
      if (command === 'help') return ['help is a command'];
      const help = cli(command, '--help');
      return [...argumentsIn(help), ...flagsIn(help)].map((line) => `${command} ${line}`);
    }),
    ...listedIn(cli('list')),
  ];
}

/** A line for each number of arguments that is accepted, so that an optional one may be added. */
function argumentsIn(help) {
  const names = /^Usage: .*/.exec(help)[0].match(/<.*?>|\[(?!options).*?\]/g) ?? [];
  const least = names.filter((name) => name.startsWith('<')).length;
  return Array.from({ length: names.length - least + 1 }, (_, more) => `takes ${least + more} argument(s)`);
}

function flagsIn(help) {
  return help.split(/\n(?= {2}-)/).flatMap((entry) => {
    const [, names, value] = /^ {2}((?:-[\w-]+, )?-[\w-]+)(?: ([<[]))?/.exec(entry) ?? [];
    const choices = /\(choices: ([^)]*)\)/.exec(entry.replace(/\s+/g, ' '))?.[1].match(/"[^"]*"/g) ?? [];
    const forms = { '<': [' <value>'], '[': ['', ' <value>'] }[value] ?? [''];
    return (names?.split(', ') ?? []).flatMap((name) => [
      ...forms.map((form) => name + form),
      ...choices.map((choice) => `${name} ${choice}`),
    ]);
  });
}

/** The built-in models with their parameters' defaults, and the schedulers. */
function listedIn(list) {
  return list.split(/\n(?= {2}\S)/).flatMap((entry) => {
    const name = /^ {2}(\S+)/.exec(entry)?.[1];
    if (name === undefined) return [];
    return [`list has ${name}`, ...(entry.match(/\w+=[^\s;]+/g) ?? []).map((pair) => `list has ${name} ${pair}`)];
  });
}
