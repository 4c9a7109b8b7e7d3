import { join } from 'node:path';
import { Simulation } from 'warpdevs';
import { ModelFile } from '../../dist/src/formats/loader/model-file.js';
import { folderWith } from './index.js';

/** A `.ma` file on one core, as the command line runs it. `at(time)` runs on, and gives the summary. */
export async function openMa(path, params = {}, options = {}) {
  const file = await ModelFile.load(path, params);
  const simulation = new Simulation(file.build(), options);
  const at = (until) => (simulation.run({ until }), file.summarize(simulation));
  return { file, simulation, at };
}

export function openText(text, files = {}, options = {}) {
  const folder = folderWith({ 'model.ma': text, ...files });
  const params = 'model.ev' in files ? { events: join(folder, 'model.ev') } : {};
  return openMa(join(folder, 'model.ma'), params, options);
}

/** A model with one space `s`. Its `keys` go before the usual ones, and so win. */
export const spaceWith = (rules, keys = '', top = '') => `[top] components : s ${top}
[s] ${keys}
type : cell dim : (1,3) delay : transport defaultDelayTime : 10 border : nowrapped
neighbors : s(0,-1) s(0,0) s(0,1) initialValue : 0 localTransition : r
[r] ${rules}
`;
