import { UsageError } from '../../core/errors.js';
import type { Params } from '../../core/modelling/port-list.js';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import { isDiagramFile } from '../../formats/diagrams/paths.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import { Simulation } from '../../simulation/api/simulation.js';
import { defineCommand, type FlagValues } from '../options/flags.js';
import { MODEL_FLAGS, readModel } from '../options/model.js';
import { counted, formatCount } from '../output/format.js';
import { warn } from '../output/results.js';

const MODEL_HELP = 'a .ddml.json diagram, a CD++ .ma file, or any other model';

export default defineCommand(['<model>', MODEL_HELP], MODEL_FLAGS, check);

async function check(model: string, flags: FlagValues<typeof MODEL_FLAGS>): Promise<void> {
  const { path, params } = readModel(model, flags);
  if (isDiagramFile(path)) return checkDiagramFile(model, path, params);
  const file = await ModelFile.load(path, params);
  const definition = file.build();
  // Some mistakes in code show only when the models are initialized.
  if (file.cdpp === undefined) new Simulation(definition).close();
  const warnings = [...file.warnings, ...(file.cdpp?.problems.remarks ?? [])];
  warn(warnings);
  sayChecked(model, warnings.length, `${formatCount(new Hierarchy(definition).root.extent.atomics)} atomic models`);
}

/** A diagram is not built, so that none of its code runs. */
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
