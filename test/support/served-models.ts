import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Simulation } from 'warpdevs';
import bursts, { params } from '../fixtures/bursts.js';
import { fixture, folderWith, ROOT } from './index.js';

/** A model whose one transition, at time 1 and then every unit, does that. */
export const doing = (code) => `
  import { atomic } from 'warpdevs';
  const hoard = [];
  export default atomic({ name: 'Doer', state: { count: 0 }, timeAdvance: () => 1, internal(s) { s.count++; ${code} } });`;

export const examples = (...names) =>
  Object.fromEntries(names.map((name) => [name, readFileSync(join(ROOT, 'docs/examples', name))]));

export const WILDFIRE = ['wildfire.ma', 'wildfire.inc', 'wildfire.ev', 'wildfire.pal'];

export const servedFiles = (more = {}) => ({
  'bursts.ts': readFileSync(fixture('bursts.ts')),
  'endless.mjs': doing(''),
  ...more,
});

export const servedFolder = (more = {}) => folderWith(servedFiles(more));

/** The fields' changes and the messages of `bursts.ts`, worked out from a trace, by the label of their track. */
export function traceOfBursts(given = {}) {
  const tracks = {};
  const event = ({ time, step, path, outputs, state }) => {
    for (const [name, values] of Object.entries(outputs)) {
      (tracks[`${path}.out.${name}`] ??= []).push(...values.map((value) => ({ time, step, value })));
    }
    for (const [name, value] of Object.entries(state)) {
      const events = (tracks[`${path}.${name}`] ??= []);
      if (events.at(-1)?.value !== value) events.push({ time, step, value });
    }
  };
  new Simulation(bursts({ ...params, ...given }), { tracers: [{ event }] }).run();
  return tracks;
}
