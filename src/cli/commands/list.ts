import { SCHEDULERS } from '../../core/schedulers/catalogue.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import { defineCommand } from '../options/flags.js';
import { BUILT_IN_NAMES, locateModel } from '../options/model.js';
import { formatParams, formatRows } from '../output/format.js';

export default defineCommand(['[model]', 'show only this model, which may be a file'], {}, list);

/** Lists one model, or else all built-in models and the schedulers. */
async function list(model: string | undefined): Promise<void> {
  const rows: string[][] = [];
  for (const name of model === undefined ? BUILT_IN_NAMES : [model]) {
    const { description, params, until } = await ModelFile.load(locateModel(name), {});
    const defaults = `${formatParams(params) || 'no declared parameters'}; runs until ${until ?? 'all models are passive'}`;
    if (description === '') rows.push([name, defaults]);
    else rows.push([name, description], ['', defaults]);
  }
  process.stdout.write(`Models, with their parameters' defaults\n${formatRows(rows)}`);
  if (model !== undefined) return;
  const schedulers = Object.entries(SCHEDULERS).map(([name, { description }]) => [name, description]);
  process.stdout.write(`\nSchedulers\n${formatRows(schedulers)}`);
}
