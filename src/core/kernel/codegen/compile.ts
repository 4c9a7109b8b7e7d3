import { evaluate } from '../../code/evaluate.js';
import type { Atomic } from '../../modelling/atomic.js';
import type { Changes } from '../../modelling/behaviour.js';
import type { StepState } from '../state/step-state.js';
import type { KindLoops } from '../step/kind-loops.js';
import { cursorSource } from './cursor-source.js';
import { instrumentationFor, type Variant } from './instrumentation.js';
import { loopsSource } from './loops-source.js';
import { inputsSource, outputsSource } from './ports-source.js';
import { runtime } from './runtime.js';

export type Binding = Readonly<Record<string, unknown>>;

/** The generated code of one kind. It binds itself to whichever kernel calls a loop. */
export interface CompiledKind extends KindLoops {
  /** Asks for the model's time advance anew. */
  readonly reschedule: (caller: StepState, model: number) => void;
  /** Adds the model's row to the open record of the undo log. */
  readonly saveState: (caller: StepState, model: number) => void;
  readonly changeStructure: (caller: StepState, model: number, changes: Changes) => void;
  /** Calls `action` with the cursor `s` on the model, for questions that are asked outside a step. */
  readonly visit: (caller: StepState, model: number, action: (s: object) => void) => void;
  readonly setBinding: (caller: StepState, binding: Binding) => void;
  /** Returns a function that puts the binding and the cursor back as they are now. */
  readonly bookmark: () => () => void;
}

/**
 * Simulations of one definition share its code. New code for each would start cold, and would show the model's own
 * functions a new shape of `s` each time, until V8 stopped inlining the accessors. The reference is weak, because the
 * code holds on to the columns that it was bound to last.
 */
const compiled = new WeakMap<Atomic, Partial<Record<string, WeakRef<CompiledKind>>>>();
let serial = 0;

export function compileKind(definition: Atomic, variant: Variant, caller: StepState, binding: Binding): CompiledKind {
  const key = `${variant.history} ${variant.measure}`;
  const variants = compiled.get(definition);
  const kind = variants?.[key]?.deref() ?? generate(definition, variant, binding);
  compiled.set(definition, { ...variants, [key]: new WeakRef(kind) });
  kind.setBinding(caller, binding);
  return kind;
}

function generate(definition: Atomic, variant: Variant, binding: Binding): CompiledKind {
  const given = { ...runtime, ...definition.functions, fields: definition.fields, bindings: new WeakMap() };
  const instrumentation = instrumentationFor(definition, variant);
  const assignments = Object.keys(binding).map((key) => `this.${key} = binding.${key};`);
  // Until it is bound a second time, V8 knows that no field of `bound` has changed, and builds the columns' addresses
  // into the machine code. The serial number keeps V8 from sharing one function between kinds with equal source.
  const source = `'use strict';
    var row = 0, firstInput = 0, firstOutput = 0;
    function Bound(binding) { ${assignments.join(' ')} }
    const bound = new Bound(firstBinding);
    const bind = (binding) => { Bound.call(bound, binding); bindCursor(); };
    ${cursorSource(definition)}
    ${inputsSource(definition)}
    ${outputsSource(definition, instrumentation)}
    ${loopsSource(definition, instrumentation)}
    function bookmark() {
      const caller = bound.state, cursor = [row, firstInput, firstOutput];
      return () => {
        if (caller !== bound.state) bind(bindings.get(caller));
        [row, firstInput, firstOutput] = cursor;
      };
    }
    function setBinding(caller, binding) {
      if (bindings.has(caller) && caller === bound.state) bind(binding);
      bindings.set(caller, binding);
    }
    return { initialize, emit, transition, act, react, reschedule, saveState, changeStructure, visit, setBinding, bookmark };
    //# sourceURL=warpdevs:kind-${++serial}`;
  return evaluate(source, { firstBinding: binding, ...given }) as CompiledKind;
}
