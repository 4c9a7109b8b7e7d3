// Turns diagrams into definitions, by evaluating the code that is generated for them.
import { verbatim } from '../../../core/code/builder.js';
import { evaluate as runSource } from '../../../core/code/evaluate.js';
import * as portableMath from '../../../../native-free/math/index.js';
import * as library from '../../../library/index.js';
import { atomic, type AtomicSpec } from '../../../core/modelling/atomic.js';
import { KEEP_SCHEDULE } from '../../../core/modelling/behaviour.js';
import { coupled } from '../../../core/modelling/coupled.js';
import { field, type Fields } from '../../../core/modelling/fields.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { port, type Ports } from '../../../core/modelling/ports.js';
import type { ModelReference } from '../document.js';
import { resolveFile } from '../paths.js';
import type { Project } from './project.js';

export type Exports = Record<string, unknown>;
export type ForeignModel = Extract<ModelReference, { kind: 'code' | 'cdpp' }>;

/**
 * Returns what a model file for the diagram at `top` would export. `foreign` supplies each component that is written in
 * another format: a definition, or for CD++ a definition and its parameters. A diagram that is used often is compiled
 * once.
 */
export function instantiate(
  project: Project,
  top: string,
  foreign: (model: ForeignModel, from: string) => unknown,
): Exports {
  const made = new Map<string, Exports>();
  const evaluate = (path: string, defineAtomic: unknown = atomic): Exports => {
    const { body, links, exports } = project.moduleOf(path, false);
    const given: Exports = { ...library, coupled, field, port, portableMath, KEEP_SCHEDULE, atomic: defineAtomic };
    for (const [identifier, model] of links) {
      if (model.kind === 'code' || model.kind === 'cdpp') given[identifier] = foreign(model, path);
      if (model.kind !== 'diagram') continue;
      const inner = resolveFile(path, model.file);
      if (!made.has(inner)) made.set(inner, evaluate(inner));
      given[identifier] = made.get(inner)?.default;
    }
    const returned = Array.from(exports, ([name, identifier]) => `${name}: ${identifier}`).join(', ');
    const name = path.replace(/^.*[/\\]|\..*$/gs, '');
    const subject = { name, tags: ['diagram'], description: 'The definition that a diagram stands for.' };
    return runSource(subject, verbatim(`${body}\nreturn { ${returned} };`), given) as Exports;
  };
  if (project.diagramAt(top).kind === 'coupled') return evaluate(top);
  // An atomic diagram at the top has no parent to give it parameters, so the run's parameters become its defaults.
  const exported = evaluate(top, (spec: unknown) => spec);
  const spec = exported.default as AtomicSpec<Params, Ports, Ports, Fields>;
  return { ...exported, params: spec.params ?? {}, default: (params: Params) => atomic({ ...spec, params }) };
}
