import { extname } from 'node:path';
import { explaining, UsageError } from '../../core/errors.js';
import { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import type { Definition } from '../../core/modelling/definition.js';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import { toDot } from '../../formats/graphs/dot.js';
import type { Placement } from '../../formats/graphs/labels.js';
import { outline, type Walkable } from '../../formats/graphs/outline.js';
import { toSvg } from '../../formats/graphs/svg.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import { loadPlugIns, locatePlugIns } from '../../formats/loader/plug-ins.js';
import { Placer } from '../../parallel/placement/placer.js';
import { measureByTrial } from '../../parallel/sync/trial.js';
import { Simulation } from '../../simulation/api/simulation.js';
import { checkCount } from '../../simulation/options/checks.js';
import { settingsOf } from '../../simulation/options/settings.js';
import { defineCommand, flag, type FlagValues } from '../options/flags.js';
import { MODEL_ARGUMENT, MODEL_FLAGS, readModel } from '../options/model.js';
import { guardOutputs } from '../output/guard.js';
import { reserveStandardOutput, warn, writeResult } from '../output/results.js';

const FORMATS: Partial<Record<string, 'dot' | 'svg'>> = { '.svg': 'svg', '.dot': 'dot', '.gv': 'dot' };

const FLAGS = {
  ...MODEL_FLAGS,
  params: flag.text('<file>', 'lines of key=value'),
  out: flag.text('<file>', 'a .svg, .dot or .gv file (default: standard output)'),
  format: flag.choice('<name>', "(default: by the file's name, or else dot)", ['dot', 'svg']),
  path: flag.text('<path>', 'draw only this component, such as line3.oven'),
  depth: flag.number('<levels>', 'open this many levels (default: as many as stay readable)'),
  groupAbove: flag.number('<number>', 'group alike siblings where there are more than this (default: 16)'),
  workers: flag.number('<number>', 'colour the models by the worker that would run them'),
  allocator: flag.text('<name|file>', 'for --workers, as for run'),
};

export default defineCommand(MODEL_ARGUMENT, FLAGS, graph);

async function graph(model: string, flags: FlagValues<typeof FLAGS>): Promise<void> {
  const { out, path = '', depth, groupAbove = 16, workers } = flags;
  if (depth !== undefined) checkCount('--depth', depth, 100);
  checkCount('--group-above', groupAbove, 20_000);
  if (workers !== undefined) checkCount('--workers', workers, 256);
  if (flags.allocator !== undefined && workers === undefined) throw new UsageError('--allocator needs --workers');
  const format = flags.format ?? (out === undefined ? 'dot' : FORMATS[extname(out).toLowerCase()]);
  if (format === undefined) throw new UsageError(`${out} must end in .svg, .dot or .gv, unless --format is given`);

  const print = reserveStandardOutput();
  const given = readModel(model, flags);
  await guardOutputs([{ flag: '--out', path: out }], given.inputs);
  const file = await ModelFile.load(given.path, given.params);
  const definition = file.build();
  const simulation = new Simulation(definition);
  warn(file.warnings);
  if (path !== '') explaining('--path', () => simulation.structureOf(path), UsageError);
  // The top level is needed several times, and may have millions of couplings.
  const whole = simulation.structureOf();
  const structureOf: Walkable['structureOf'] = (part) => (part === '' ? whole : simulation.structureOf(part));
  const root = outline({ structureOf }, { path, depth, groupAbove });
  const dot = toDot(root, workers === undefined ? undefined : await placementOf(definition, workers, flags.allocator));
  const text = format === 'svg' ? await toSvg(dot) : dot.text;
  if (out === undefined) await print(text);
  else writeResult(out, text);
}

async function placementOf(model: Definition, workers: number, allocator: string | undefined): Promise<Placement> {
  const { allocator: loaded } = await loadPlugIns(locatePlugIns({ allocator }));
  const network = new FlatNetwork(new Hierarchy(model), 'none');
  const measured = loaded === 'dynamic' ? measureByTrial(network, settingsOf({}), 'time') : undefined;
  const owners = new Placer(network, workers).allocate(loaded, measured);
  return (atomic) => owners[atomic];
}
