// Generates the code of a kind: the cursor `s`, the ports, and the loops that call the model's functions. Each kind has
// code of its own so that every call in it has one target, which V8 can inline. The code reaches a kernel only through
// the object `bound`. `warpdevs run --dump-code DIR` writes the result to be read.
import { identifier, js, literal, names, textOf } from '../../code/builder.js';
import { evaluate, type Subject } from '../../code/evaluate.js';
import type { Atomic } from '../../modelling/atomic.js';
import type { StepState } from '../state/step-state.js';
import { bound, type Binding } from './binding.js';
import { cursorSource, fieldCodeOf } from './cursor-source.js';
import { instrumentationFor, type Variant } from './instrumentation.js';
import { loopsSource, type KindFunctions } from './loops-source.js';
import { inputsSource, outputsSource } from './ports-source.js';
import { given, runtime, type Given } from './runtime.js';

/** The generated code of one kind. */
export interface CompiledKind extends KindFunctions {
  /** Sets what the code works on when it is called with `caller`. */
  readonly setBinding: (caller: StepState, binding: Binding) => void;
  /** Returns a function that puts the binding and the cursor back as they are now. */
  readonly bookmark: () => () => void;
}

const { setBinding, bookmark } = names<CompiledKind>();

/**
 * Simulations of one definition share its code. New code for each would start cold, and would show the model's own
 * functions a new shape of `s` each time, until V8 stopped inlining the accessors. The reference is weak, because the
 * code holds on to the columns that it was bound to last.
 */
const compiled = new WeakMap<Atomic, Partial<Record<string, WeakRef<CompiledKind>>>>();

/** Finds or generates the code of a kind, and gives it its binding for `caller`. */
export function compileKind(definition: Atomic, variant: Variant, caller: StepState, binding: Binding): CompiledKind {
  const key = tagsOf(variant).join();
  const variants = compiled.get(definition);
  const kind = variants?.[key]?.deref() ?? generate(definition, variant, binding);
  compiled.set(definition, { ...variants, [key]: new WeakRef(kind) });
  kind.setBinding(caller, binding);
  return kind;
}

function generate(definition: Atomic, variant: Variant, firstBinding: Binding): CompiledKind {
  const { bindings } = given;
  const fieldCode = fieldCodeOf(definition);
  const instrumentation = instrumentationFor(definition, variant);
  const keys = Object.keys(firstBinding).map(identifier);
  const code = js`
    // The row of the current model, and the numbers of its first ports.
    var row = 0, firstInput = 0, firstOutput = 0;

    // The parts of the kernel that this code works on. Until it is bound a second time, V8 knows that no field of it has
    // changed, and builds the addresses of the columns into the machine code.
    function Bound(binding) { ${keys.map((key) => js`this.${key} = binding.${key};`)} }
    const ${bound} = new Bound(${given.firstBinding});
    const bind = (binding) => { Bound.call(${bound}, binding); bindCursor(); };
    ${cursorSource(definition, fieldCode)}
    ${inputsSource(definition)}
    ${outputsSource(definition, instrumentation)}
    ${loopsSource(definition, fieldCode, instrumentation)}

    return Object.assign(functions, {
      ${setBinding}(caller, binding) {
        if (${bindings.has}(caller) && caller === ${bound.state}) bind(binding);
        ${bindings.set}(caller, binding);
      },

      ${bookmark}() {
        const caller = ${bound.state}, cursor = [row, firstInput, firstOutput];
        return () => {
          if (caller !== ${bound.state}) bind(${bindings.get}(caller));
          [row, firstInput, firstOutput] = cursor;
        };
      },
    });`;
  const { name, functions, fields } = definition;
  const description = `The cursor, the ports and the loops of the atomic model ${textOf(literal(name))}.`;
  const subject: Subject = { name, tags: tagsOf(variant), description, owner: definition };
  const values: Given = { firstBinding, ...runtime, ...functions, fields, bindings: new WeakMap() };
  return evaluate(subject, code, values) as CompiledKind;
}

function tagsOf({ history, measure }: Variant): string[] {
  return [...(history === 'none' ? [] : [history]), ...(measure === undefined ? [] : [`activity-${measure}`])];
}
