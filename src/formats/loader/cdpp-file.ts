import { show, UsageError } from '../../core/errors.js';
import type { Params } from '../../core/modelling/port-list.js';
import { hint } from '../../core/names.js';
import type { States } from '../../simulation/api/states.js';
import { withRows } from '../../files/writing/summary-text.js';
import { readCdppModel, type CdppModel, type CdppOptions } from '../cdpp/model.js';
import { describeSummary, summarize } from '../cdpp/summary.js';
import { importFile, locateFile } from './import-file.js';

const PARAM_TYPES = new Map(
  Object.entries({ events: 'string', classes: 'string', quirks: 'boolean', skipPending: 'boolean' }),
);

/**
 * Returns the exports that a `.ma` file would have if it were a model file, and the model that was read. Its options
 * are passed as parameters, because parameters reach every thread.
 */
export async function openCdppFile(path: string, params: Params): Promise<[Record<string, unknown>, CdppModel]> {
  for (const [name, value] of Object.entries(params)) {
    const type = PARAM_TYPES.get(name);
    if (type === undefined) {
      throw new UsageError(`A CD++ model has no parameter ${show(name)}. ${hint(name, PARAM_TYPES.keys())}`);
    }
    if (typeof value !== type) {
      throw new UsageError(`The parameter ${show(name)} must be a ${type}, not ${show(value)}`);
    }
  }
  const { classes, ...options } = params as Omit<CdppOptions, 'classes'> & { classes?: string };
  const model = readCdppModel(path, {
    ...options,
    classes: classes === undefined ? undefined : await importFile(locateFile(classes, 'class')),
  });
  const summary = (run: States): unknown => {
    const found = summarize(model.outline, run, (text) => console.error(`warning: ${text}`));
    return withRows(found, () => describeSummary(found));
  };
  return [{ default: () => model.definition, params, summary }, model];
}
