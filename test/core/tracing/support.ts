import { execFileSync } from 'node:child_process';
import { onTestFinished, vi } from 'vitest';
import { Simulation, tracer } from 'warpdevs';
import { folderWith } from '../../support/index.js';

export function traceOf(model, format, options, until = 7.5) {
  let text = '';
  const simulation = new Simulation(model, { tracers: [tracer(format, (piece) => (text += piece), options)] });
  simulation.run({ until });
  simulation.close();
  return text;
}

/** By variable, as GTKWave reads the dump: `time:value`. */
export function readByGtkWave(text) {
  const cwd = folderWith({ 'in.vcd': text });
  execFileSync('vcd2fst', ['in.vcd', 'out.fst'], { cwd });
  const [scopes, names, changes] = [[], {}, {}];
  let time = 0;
  for (const line of execFileSync('fst2vcd', ['out.fst'], { cwd, encoding: 'utf8' }).split('\n')) {
    const words = line.split(' ');
    if (words[0] === '$scope') scopes.push(words[2]);
    else if (words[0] === '$upscope') scopes.pop();
    else if (words[0] === '$var') names[words[3]] = [...scopes, words[4]].join('.');
    else if (/^#\d/.test(line)) time = Number(line.slice(1));
    else if (/^([01xz]|[br]\S+ )\S+$/.test(line)) {
      const [value, code] = words.length === 2 ? [words[0].slice(1), words[1]] : [line[0], line.slice(1)];
      (changes[names[code]] ??= []).push(`${time}:${value}`);
    }
  }
  return changes;
}

/** The list fills with the warnings of this test, which are not printed. */
export function caughtWarnings() {
  const warnings = [];
  const spy = vi.spyOn(console, 'warn').mockImplementation((text) => warnings.push(text));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}
