import { ModelFile } from '../loading/model-file.js';
import type { Params } from '../model/port-list.js';
import { Simulation } from '../simulation/simulation.js';
import { Hierarchy } from '../structure/hierarchy.js';
import { locateModel } from './built-in-models.js';
import { cdppParams, type CdppFlags } from './cdpp-flags.js';
import { formatCount } from './format.js';
import { warn } from './job.js';

export interface CheckFlags extends CdppFlags {
  readonly param?: Params;
}

export async function checkCommand(model: string, flags: CheckFlags): Promise<void> {
  const path = locateModel(model);
  const file = await ModelFile.load(path, { ...flags.param, ...cdppParams(path, flags) });
  const definition = file.build();
  // Code shows some of its mistakes only as its models start.
  if (file.cdpp === undefined) new Simulation(definition).close();
  const warnings = [...file.warnings, ...(file.cdpp?.problems.remarks ?? [])];
  warn(warnings);
  const models = formatCount(new Hierarchy(definition).root.extent.atomics);
  process.stdout.write(
    `${model}: no errors, ${warnings.length} warning${warnings.length === 1 ? '' : 's'}, ${models} atomic models\n`,
  );
}
