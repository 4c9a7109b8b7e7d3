// The functions that the stepper calls for a kind. Each calls a function of the model in one place only, so that inlining
// it spends V8's budget once. If the kind is `regular`, arithmetic replaces look-ups, and V8 drops the other branch.
import { identifier, join, js, literal, NOTHING, onlyIf, type Code } from '../../code/builder.js';
import { safeName } from '../../code/evaluate.js';
import type { FieldCode } from '../../field-types/field-type.js';
import type { Atomic } from '../../modelling/atomic.js';
import type { Changes, FunctionName } from '../../modelling/behaviour.js';
import type { StepState } from '../state/step-state.js';
import { seesElapsed } from '../step/elapsed.js';
import type { KindLoops } from '../step/kind-loops.js';
import { bound, local } from './binding.js';
import { call, callAndInspect, callIfGiven, catchingFaults } from './call-source.js';
import type { Instrumentation } from './instrumentation.js';
import { given } from './runtime.js';

/** V8 specializes a loop on its columns only when the loop is entered afresh, so a long list is done in pieces. */
const MODELS_PER_CALL = 256;
const MOST_UNROLLED_INPUTS = 8;

/** The functions that work on models. Each first binds the code to the kernel whose state `caller` is. */
export interface KindFunctions extends KindLoops {
  /** Asks for the model's time advance anew. */
  readonly reschedule: (caller: StepState, model: number) => void;
  /** Adds the model's row to the open record of the undo log. */
  readonly saveState: (caller: StepState, model: number) => void;
  readonly changeStructure: (caller: StepState, model: number, changes: Changes) => void;
  /** Calls `action` with the cursor `s` on the model, for questions that are asked outside a step. */
  readonly visit: (caller: StepState, model: number, action: (s: object) => void) => void;
}

const { state, work, timeNext, timeLast, hasInput, counts, grid, regular, firstModel } = local;

// These are read before any loop, because inside one V8 does not always see that they are constants.
const OPENING = js`
  if (caller !== ${bound.state}) bind(${given.bindings.get}(caller));
  const { ${state}, ${work}, ${timeNext}, ${timeLast}, ${hasInput}, ${counts}, ${grid}, ${regular}, ${firstModel} } = ${bound};
  const now = ${bound.clock}[0];`;

const SEEK = js`const ownRow = row = ${regular} === true ? (model - ${firstModel}) | 0 : ${bound.rowOf}[model];`;
const FIRST_INPUT = js`${regular} === true ? (${bound.firstInput} + Math.imul(ownRow, ${bound.inputCount})) | 0 : ${bound.firstInputOf}[model]`;
const FIRST_OUTPUT = js`${regular} === true ? (${bound.firstOutput} + Math.imul(ownRow, ${bound.outputCount})) | 0 : ${bound.firstOutputOf}[model]`;

/** Declares `functions`, which are the `KindFunctions`. */
export function loopsSource(
  definition: Atomic,
  fieldCode: readonly FieldCode[],
  instrumentation: Instrumentation,
): Code {
  const { save, transition, afterTransition } = instrumentation;
  const firstValues = fieldCode.flatMap(({ initialize }) => initialize ?? []);
  const emit = js`${save} firstOutput = ${FIRST_OUTPUT}; ${callIfGiven(definition, 'output', js`out`)}`;
  const internal = callIfGiven(definition, 'internal');
  const schedule = scheduleSource(definition);
  const elapsed = elapsedSource(definition);
  const functions: Record<keyof KindFunctions, Code> = {
    initialize: loop(js`calling = 0; ${firstValues} ${callIfGiven(definition, 'init')} ${schedule}`),
    emit: loop(emit),
    transition: loop(
      js`${onlyIf(save !== NOTHING, js`if (${timeNext}[model] > now) { ${save} }`)}
        ${transition(js`${transitionSource(definition, internal, afterTransition)} ${schedule}`)}
        ${work}[changed] = model; changed = (changed + 1) | 0;`,
      js`let changed = ${state.changedCount} | 0, confluents = 0;`,
      js`${state.changedCount} = changed; ${state.confluentTotal} += confluents;`,
    ),
    runImminent: single(js`
      // The model is due alone. Unless its output reaches several models, its internal transition follows at once.
      ${emit} if (${state.workCount} > 2) return false;
      ${transition(js`${elapsed} ${internal} ${schedule}`)}`),
    runReceiver: single(js`
      // The external transition of the only receiver in a step.
      ${save} ${transition(js`${elapsed} ${receiveSource(definition, false)} if (keepsSchedule) { ${afterTransition} return false; } ${schedule}`)}`),
    reschedule: single(schedule),
    saveState: single(save),
    changeStructure: single(callIfGiven(definition, 'restructure', js`changes`), js`changes`),
    visit: single(js`action(s);`, js`action`),
  };
  // Only as a method can a function have a name like `Server.transition`, which stack traces and profiles then show.
  const owner = safeName(definition.name);
  const nameOf = (key: string): Code => literal(`${owner}.${key}`);
  return js`
    // What the kernel calls. A loop handles the models of this kind in work[from..to), and returns where it stopped.
    const named = { ${Object.entries(functions).map(([key, code]) => js`${nameOf(key)}${code},\n`)} };
    const functions = { ${Object.keys(functions).map((key) => js`${identifier(key)}: named[${nameOf(key)}],`)} };`;
}

/** The parameters and body of a function that runs `body` for the models of this kind that come next on the work list. */
function loop(body: Code, before = NOTHING, after = NOTHING): Code {
  return js`(caller, from, to) {
    ${OPENING}
    const endModel = ${bound.endModel}, pieceEnd = from + ${MODELS_PER_CALL}, end = (to < pieceEnd ? to : pieceEnd) | 0;
    let at = from | 0, model = 0;
    ${before}
    ${catchingFaults(js`
      for (; at < end; at++) {
        model = ${work}[at];
        if (${regular} === true ? model >= endModel : ${bound.kindOf}[model] !== ${bound.kind}) break;
        ${SEEK}
        ${body}
      }`)}
    ${after}
    return at;
  }`;
}

/** The parameters and body of a function that runs `body` for one model. */
function single(body: Code, ...parameters: Code[]): Code {
  if (body === NOTHING) return js`() {}`;
  return js`(${join([js`caller, id`, ...parameters])}) {
    ${OPENING}
    const model = id | 0;
    ${SEEK}
    ${catchingFaults(body)}
    return true;
  }`;
}

/** Chooses among the internal, the external and the confluent transition. */
function transitionSource(definition: Atomic, internal: Code, afterTransition: Code): Code {
  if (definition.inputs.entries.length === 0 && definition.lattice === undefined) return internal;
  const hasConfluent = definition.functions.confluent !== undefined;
  return js`
    let due = 0;
    ${elapsedSource(definition)}
    if (${timeNext}[model] <= now) {
      due = 1;
      ${hasConfluent ? js`if (${hasInput}[model] === 0) { ${internal} }` : js`elapsed = 0; ${internal}`}
    }
    if (${hasInput}[model] !== 0) {
      ${receiveSource(definition, hasConfluent)}
      confluents = (confluents + due) | 0;
      if (due === 0 && keepsSchedule) { ${afterTransition} continue; }
    }`;
}

/** Declares `elapsed`. */
function elapsedSource(definition: Atomic): Code {
  if (!seesElapsed(definition)) return js`let elapsed = 0;`;
  return js`let elapsed = now - ${timeLast}[model]; ${timeLast}[model] = now;`;
}

/** Gives the model its input, empties its bags, and declares `keepsSchedule`. A model without an `external` ignores its input. */
function receiveSource(definition: Atomic, mayBeConfluent: boolean): Code {
  const { inputs, defaults, functions } = definition;
  const receive = (name: FunctionName): Code => callAndInspect(definition, name, js`inputs`, js`elapsed`);
  const external = functions.external === undefined ? true : js`${receive('external')} === ${given.KEEP_SCHEDULE}`;
  const count = inputs.count(defaults);
  const emptyBags =
    inputs.sizeParams.length > 0 || count > MOST_UNROLLED_INPUTS
      ? js`for (let input = ${bound.endInputOf}[model]; input > first; ) ${counts}[--input] = 0;`
      : Array.from({ length: count }, (_, port) => js`${counts}[(first + ${port}) | 0] = 0;`);
  return js`
    const first = firstInput = ${FIRST_INPUT};
    const keepsSchedule = ${mayBeConfluent ? js`due === 1 ? ${receive('confluent')} :` : NOTHING} ${external};
    ${hasInput}[model] = 0;
    ${emptyBags}`;
}

/** Sets the time of the model's next internal transition. */
function scheduleSource({ functions }: Atomic): Code {
  const snap = js`if (${grid} !== undefined) ${grid.snap}(${timeNext}, model);`;
  if (functions.nextEventTime !== undefined) {
    return js`
      const next = ${call('nextEventTime')};
      ${timeNext}[model] = typeof next === 'number' && next > now ? next : now + ${given.checkPastTime}(next, ${bound.clock}, ${grid});
      ${snap}`;
  }
  if (functions.timeAdvance === undefined) return NOTHING;
  return js`
    const advance = ${call('timeAdvance')};
    const next = typeof advance === 'number' ? now + advance : NaN;
    ${timeNext}[model] = next >= now ? next : now + ${given.checkNegativeAdvance}(advance, ${bound.clock}, ${grid});
    ${snap}`;
}
