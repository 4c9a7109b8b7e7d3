import type { Atomic } from '../../modelling/atomic.js';
import { FUNCTION_NAMES, type FunctionName } from '../../modelling/behaviour.js';
import { seesElapsed } from '../step/elapsed.js';
import { mayReturnValue } from '../step/returned-values.js';
import type { Instrumentation } from './instrumentation.js';

/** V8 specializes a loop on its columns only when it is entered afresh, so a long list goes through in pieces. */
const PIECE = 256;
const MOST_UNROLLED_INPUTS = 8;

/**
 * Declares the functions of `KindLoops`. Each calls a function of the model in one place only, so that inlining it
 * spends V8's budget once. If the kind is `regular`, arithmetic replaces look-ups, and V8 drops the other way.
 */
export function loopsSource(definition: Atomic, { save, transition, leave }: Instrumentation): string {
  const { fields } = definition;
  const createValues = fields.map(({ storage }, index) =>
    storage.type === 'value' ? `bound.column${index}[row] = fields[${index}].storage.create();` : '',
  );
  const emit = `${save} firstOutput = ${firstPortSource('Output')}; ${callIfGiven(definition, 'output', 'out')}`;
  const schedule = scheduleSource(definition);
  const elapsed = elapsedSource(definition);
  return [
    loop('initialize', `calling = 0; ${createValues.join(' ')} ${callIfGiven(definition, 'init')} ${schedule}`),
    loop('emit', emit),
    loop(
      'transition',
      `${save === '' ? '' : `if (timeNext[model] > now) { ${save} }`}
       ${transition(`${transitionSource(definition, leave)} ${schedule}`)}
       work[changed] = model; changed = (changed + 1) | 0;`,
      'let changed = state.changedCount | 0, confluents = 0;',
      'state.changedCount = changed; state.confluentTotal += confluents;',
    ),
    single(
      'act',
      `${emit} if (state.workCount > 2) return false;
       ${transition(`${elapsed} ${callIfGiven(definition, 'internal')} ${schedule}`)}`,
    ),
    single(
      'react',
      `${save} ${transition(`${elapsed} ${receiveSource(definition, false)} if (keeps) { ${leave} return false; } ${schedule}`)}`,
    ),
    single('reschedule', schedule),
    single('saveState', save),
    single('changeStructure', callIfGiven(definition, 'restructure', 'changes'), 'changes'),
    single('visit', 'action(s);', 'action'),
  ].join('\n');
}

// Read before any loop: inside one, V8 does not always see that they are constants.
const OPENING = `
  if (caller !== bound.state) bind(bindings.get(caller));
  const { state, work, timeNext, timeLast, hasInput, counts, grid, regular, firstModel } = bound;
  const now = bound.clock[0];`;

const SEEK = 'const own = row = regular === true ? (model - firstModel) | 0 : bound.rowOf[model];';

function loop(name: string, body: string, before = '', after = ''): string {
  return `
    function ${name}(caller, from, to) {
      ${OPENING}
      const endModel = bound.endModel, pieceEnd = from + ${PIECE}, end = (to < pieceEnd ? to : pieceEnd) | 0;
      let at = from | 0, model = 0;
      ${before}
      ${blaming(`
        for (; at < end; at++) {
          model = work[at];
          if (regular === true ? model >= endModel : bound.kindOf[model] !== bound.kind) break;
          ${SEEK}
          ${body}
        }`)}
      ${after}
      return at;
    }`;
}

function single(name: string, body: string, ...more: string[]): string {
  return `
    function ${name}(${['caller', 'id', ...more].join(', ')}) {
      ${OPENING}
      const model = id | 0;
      ${SEEK}
      ${blaming(body)}
      return true;
    }`;
}

/** `calling` is a local, and costs nothing unless a call throws. */
function blaming(body: string): string {
  return `let calling = 0, result; try { ${body} } catch (error) { throw new ModelFault(model, calling, error); }`;
}

function firstPortSource(side: 'Input' | 'Output'): string {
  return `regular === true ? (bound.first${side} + Math.imul(own, bound.count${side})) | 0 : bound.first${side}Of[model]`;
}

function transitionSource(definition: Atomic, leave: string): string {
  const internal = callIfGiven(definition, 'internal');
  if (definition.inputs.entries.length === 0 && definition.lattice === undefined) return internal;
  const hasConfluent = definition.functions.confluent !== undefined;
  return `
    let due = 0;
    ${elapsedSource(definition)}
    if (timeNext[model] <= now) {
      due = 1;
      ${hasConfluent ? `if (hasInput[model] === 0) { ${internal} }` : `elapsed = 0; ${internal}`}
    }
    if (hasInput[model] !== 0) {
      ${receiveSource(definition, hasConfluent)}
      confluents = (confluents + due) | 0;
      if (due === 0 && keeps) { ${leave} continue; }
    }`;
}

/** Declares `elapsed`. */
function elapsedSource(definition: Atomic): string {
  return seesElapsed(definition) ? 'let elapsed = now - timeLast[model]; timeLast[model] = now;' : 'let elapsed = 0;';
}

/** Hands the model its mail, and declares `keeps`. A model without an `external` ignores its input. */
function receiveSource(definition: Atomic, mayBeConfluent: boolean): string {
  const { inputs, defaults, functions } = definition;
  const receive = (name: FunctionName): string => callAndInspect(definition, name, 'inputs', 'elapsed');
  const external = functions.external === undefined ? 'true' : `${receive('external')} === KEEP_SCHEDULE`;
  const count = inputs.count(defaults);
  const emptyBags =
    inputs.sizeParams.length > 0 || count > MOST_UNROLLED_INPUTS
      ? 'for (let input = bound.endInputOf[model]; input > first; ) counts[--input] = 0;'
      : Array.from({ length: count }, (_, port) => `counts[(first + ${port}) | 0] = 0;`).join(' ');
  return `
    const first = firstInput = ${firstPortSource('Input')};
    const keeps = ${mayBeConfluent ? `due === 1 ? ${receive('confluent')} :` : ''} ${external};
    hasInput[model] = 0;
    ${emptyBags}`;
}

function scheduleSource({ functions }: Atomic): string {
  const snap = 'if (grid !== undefined) grid.snap(timeNext, model);';
  if (functions.nextEventTime !== undefined) {
    return `
      const next = ${call('nextEventTime')};
      timeNext[model] = typeof next === 'number' && next > now ? next : now + forgiveTime(next, bound.clock, grid);
      ${snap}`;
  }
  if (functions.timeAdvance === undefined) return '';
  return `
    const advance = ${call('timeAdvance')};
    const next = typeof advance === 'number' ? now + advance : NaN;
    timeNext[model] = next >= now ? next : now + forgiveAdvance(advance, bound.clock, grid);
    ${snap}`;
}

function call(name: FunctionName, ...rest: string[]): string {
  return `(calling = ${FUNCTION_NAMES.indexOf(name)}, ${name}(${['s', ...rest].join(', ')}))`;
}

/** For a function that is meant to return nothing, or `KEEP_SCHEDULE`. */
function callAndInspect({ functions, lattice }: Atomic, name: FunctionName, ...rest: string[]): string {
  if (lattice !== undefined || name === 'restructure' || !mayReturnValue(functions[name])) return call(name, ...rest);
  return `(
    result = ${call(name, ...rest)},
    result !== undefined && result !== KEEP_SCHEDULE && bound.returned.checksLeft.${name} > 0 && bound.returned.inspect(model, '${name}', result, s),
    result)`;
}

function callIfGiven(definition: Atomic, name: FunctionName, ...rest: string[]): string {
  return definition.functions[name] === undefined ? '' : `${callAndInspect(definition, name, ...rest)};`;
}
