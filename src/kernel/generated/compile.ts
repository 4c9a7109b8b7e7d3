import type { Atomic } from '../../model/atomic.js';
import { cursorSource } from './cursor-source.js';
import { loopsSource } from './loops-source.js';
import { inputsSource, outputsSource } from './ports-source.js';
import { runtime } from './runtime.js';

/** The columns, and all else of one kernel, that a kind's code works on. */
export type Binding = Readonly<Record<string, unknown>>;

export type Loop = (at: number, end: number) => number;

/** The generated code of one kind. It serves one binding at a time. */
export interface CompiledKind {
  binding: Binding;
  readonly initialize: Loop;
  readonly emit: Loop;
  readonly transition: Loop;
  readonly bind: (binding: Binding) => void;
  /** The model that the cursor is on, and the index in FUNCTION_NAMES of the function that was called last. */
  readonly position: () => [model: number, calling: number];
  readonly seek: (model: number, calling: number) => void;
}

/**
 * Simulations of one definition share its code. New code for each would start cold, and would show the model's own
 * functions a new shape of `s` each time, until V8 stopped inlining the accessors. The reference is weak, because the
 * code holds on to the columns that it was bound to last.
 */
const compiled = new WeakMap<Atomic, WeakRef<CompiledKind>>();
let serial = 0;

export function compileKind(definition: Atomic, binding: Binding): CompiledKind {
  const kind = compiled.get(definition)?.deref() ?? generate(definition, binding);
  compiled.set(definition, new WeakRef(kind));
  return kind;
}

function generate(definition: Atomic, binding: Binding): CompiledKind {
  const given = { ...runtime, ...definition.functions, fields: definition.fields, binding };
  const assignments = Object.keys(binding).map((key) => `this.${key} = binding.${key};`);
  // Until it is bound a second time, V8 knows that no field of `bound` has changed, and builds the columns' addresses
  // into the machine code. The serial number keeps V8 from sharing one function between kinds with equal source.
  const source = `'use strict';
    var model = 0, row = 0, firstInput = 0, firstOutput = 0, calling = 0;
    function Bound(binding) { ${assignments.join(' ')} }
    const bound = new Bound(binding);
    ${cursorSource(definition)}
    ${inputsSource(definition)}
    ${outputsSource(definition)}
    ${loopsSource(definition)}
    return {
      binding, initialize, emit, transition,
      bind(binding) { Bound.call(bound, this.binding = binding); },
      position: () => [model, calling],
      seek(id, functionIndex) {
        model = id; row = bound.rowOf[id]; calling = functionIndex;
        firstInput = bound.firstInput[id]; firstOutput = bound.firstOutput[id];
      },
    };
    //# sourceURL=warpdevs:kind-${++serial}`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- users' text is in it only as quoted literals
  const factory = new Function(...Object.keys(given), source) as (...values: unknown[]) => CompiledKind;
  return factory(...Object.values(given));
}
