import { basename, parse } from 'node:path';
import { explained, messageOf, ModelError, show, UsageError } from '../../core/errors.js';
import type { StopConditions } from '../../core/kernel/observing/events.js';
import { isDefinition, type Definition } from '../../core/modelling/definition.js';
import type { Params } from '../../core/modelling/port-list.js';
import { closestName, hint, isRecord } from '../../core/names.js';
import { areConditions } from '../../simulation/api/report.js';
import type { States } from '../../simulation/api/states.js';
import type { Origin } from '../../core/checkpoints/identity.js';
import { isCdppModel } from '../cdpp/files.js';
import type { CdppModel } from '../cdpp/model.js';
import { importFile } from './import-file.js';

/**
 * A loaded model file, with the parameters of one run. It checks the file's exports and calls them, so that callers
 * treat code, diagrams and CD++ models alike.
 */
export class ModelFile {
  /** The file's defaults, overridden by the given parameters. */
  readonly params: Params;
  /** The file's own end time. */
  readonly until: number | undefined;
  readonly description: string;
  /** The list is complete once the model is built. */
  readonly warnings: string[] = [];

  private constructor(
    private readonly path: string,
    private readonly exported: Record<string, unknown>,
    given: Params,
    /** Only a `.ma` file has this. */
    readonly cdpp?: CdppModel,
  ) {
    this.warnings.push(...(cdpp?.problems.warnings ?? []));
    const { default: model, params, until, description, summary } = exported;
    if (!isDefinition(model) && typeof model !== 'function') {
      throw new ModelError(`${path} must have a model, or a function that returns one, as its default export`);
    }
    if (summary !== undefined && typeof summary !== 'function') this.refuseExport('summary', 'a function');
    if (until !== undefined && !(typeof until === 'number' && until >= 0)) this.refuseExport('until', 'a number >= 0');
    if (params !== undefined && !isRecord(params)) this.refuseExport('params', 'an object of defaults');
    this.until = until;
    this.description = typeof description === 'string' ? description : '';
    this.params = withDefaults(given, typeof model === 'function' ? params : {});
    try {
      if (typeof exported.checkParams === 'function') (exported.checkParams as (params: Params) => void)(this.params);
    } catch (error) {
      throw new UsageError(`Wrong parameters: ${messageOf(error)}`, { cause: error });
    }
  }

  /** `prepare` is given the file's `params` export before any function of the file can read or change it. */
  static async load(path: string, given: Params, prepare?: (defaults: unknown) => void): Promise<ModelFile> {
    if (!isCdppModel(path)) {
      const exported = await importFile(path);
      prepare?.(exported.params);
      return new ModelFile(path, exported, given);
    }
    const [exported, model] = await (await import('./cdpp-file.js')).openCdppFile(path, given);
    return new ModelFile(path, exported, given, model);
  }

  build(): Definition {
    const { default: exported, params: declared } = this.exported;
    if (isDefinition(exported)) return exported;
    const read = new Set<string>();
    let model: unknown;
    try {
      model = (exported as (params: Params) => unknown)(
        declared === undefined ? watched(this.params, read) : { ...this.params },
      );
    } catch (error) {
      throw explained(`Cannot build the model of ${this.path}`, error);
    }
    if (!isDefinition(model)) {
      throw new ModelError(
        `The default export of ${this.path} returned ${show(model)}, not an atomic or coupled model`,
      );
    }
    if (declared === undefined) this.warnOfUnread(read);
    return model;
  }

  summarize(run: States): unknown {
    const summary = this.exported.summary as ((run: States, params: Params) => unknown) | undefined;
    try {
      return summary?.(run, this.params) ?? {};
    } catch (error) {
      throw explained(`The summary of ${this.path} failed`, error);
    }
  }

  get hasSummary(): boolean {
    return this.exported.summary !== undefined;
  }

  get hasStopCondition(): boolean {
    return this.exported.stopWhen !== undefined;
  }

  /** The export is an object of tests by path, or a function from the parameters to one. */
  stopConditions(name = 'stopWhen'): StopConditions {
    const exported = this.exported[name];
    let conditions: unknown;
    try {
      conditions = typeof exported === 'function' ? (exported as (params: Params) => unknown)(this.params) : exported;
    } catch (error) {
      throw explained(`The export ${name} of ${this.path} failed`, error);
    }
    if (areConditions(conditions)) return conditions;
    return this.refuseExport(
      name,
      'an object of tests by path, such as { sink: (s) => s.done > 9 }, or a function from the parameters to one',
    );
  }

  /** Identifies the model in a checkpoint. The folder is left out, so that a run can be resumed in another place. */
  get origin(): Origin {
    const { name, dir } = parse(this.path);
    return { name: name === 'index' ? basename(dir) : name, params: this.params };
  }

  /** This is only a warning, because a file without declared parameters may read one later, or only in some cases. */
  private warnOfUnread(read: ReadonlySet<string>): void {
    const notGiven = [...read].filter((name) => !Object.hasOwn(this.params, name));
    for (const name of Object.keys(this.params).filter((name) => !read.has(name))) {
      const closest = closestName(name, notGiven);
      const advice = closest === undefined ? '' : ` Did you mean ${show(closest)}?`;
      this.warnings.push(`The parameter ${show(name)} was not read while building the model.${advice}`);
    }
  }

  private refuseExport(name: string, expected: string): never {
    throw new ModelError(`The export ${name} of ${this.path} must be ${expected}, not ${show(this.exported[name])}`);
  }
}

function withDefaults(given: Params, defaults: Params | undefined): Params {
  if (defaults === undefined) return given;
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(defaults, name)) {
      throw new UsageError(`The model has no parameter ${show(name)}. ${hint(name, Object.keys(defaults))}`);
    }
    const type = typeof defaults[name];
    if ((type === 'number' || type === 'boolean') && typeof value !== type) {
      throw new UsageError(`The parameter ${show(name)} must be a ${type}, not ${show(value)}`);
    }
  }
  return { ...defaults, ...given };
}

/** Returns a copy of `params` that adds each name that is read to `read`. */
function watched(params: Params, read: Set<string>): Params {
  return new Proxy(
    { ...params },
    {
      get(target, name): unknown {
        if (typeof name === 'string') read.add(name);
        return Reflect.get(target, name);
      },
    },
  );
}
