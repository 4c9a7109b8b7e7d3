import { UsageError } from '../../core/errors.js';
import type { Params } from '../../core/modelling/port-list.js';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import { isDiagramFile } from '../../formats/diagrams/paths.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import { Simulation } from '../../simulation/api/simulation.js';
import { locateModel } from '../options/model.js';
import { cdppParams, type CdppFlags } from '../options/cdpp-flags.js';
import { formatCount } from '../output/format.js';
import { warn } from './run/finish.js';

export interface CheckFlags extends CdppFlags {
  readonly param?: Params;
}

export async function checkCommand(model: string, flags: CheckFlags): Promise<void> {
  const path = locateModel(model);
  const params = { ...flags.param, ...cdppParams(path, flags) };
  if (isDiagramFile(path)) return checkDiagramFile(model, path, params);
  const file = await ModelFile.load(path, params);
  const definition = file.build();
  // Code shows some of its mistakes only as its models start.
  if (file.cdpp === undefined) new Simulation(definition).close();
  const warnings = [...file.warnings, ...(file.cdpp?.problems.remarks ?? [])];
  warn(warnings);
  sayChecked(model, warnings.length, `${formatCount(new Hierarchy(definition).root.extent.atomics)} atomic models`);
}

/** It builds nothing, so that no code runs. */
async function checkDiagramFile(model: string, path: string, params: Params): Promise<void> {
  if (Object.keys(params).length > 0) {
    throw new UsageError('A diagram is checked without running it, so it takes no --param');
  }
  const set = new (await import('../../formats/loader/diagrams/diagram-set.js')).DiagramSet(path);
  warn(set.describe('warning'));
  const { paths, project } = set.throwErrors();
  const warnings = paths.flatMap((each) => project.findingsOf(each).problems);
  sayChecked(model, warnings.length, counted(paths.length, 'diagram'));
}

function sayChecked(model: string, warnings: number, size: string): void {
  process.stdout.write(`${model}: no errors, ${counted(warnings, 'warning')}, ${size}\n`);
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
