import { show, UsageError } from '../../errors.js';
import type { TraceEvent } from '../../kernel/observing/events.js';
import type { Format, Write } from '../tracer.js';
import { distinctIdentifiers } from './identifiers.js';
import { changeOf, codeFor, declare, type Signals } from './signals.js';
import { Timescale } from './timescale.js';

const MOST_BITS = 4096;

/** The state of the tracer, as a checkpoint keeps it. An older checkpoint lacks the optional members. */
interface Dump {
  readonly models: Map<string, Signals>;
  codes: number;
  /** Until the declarations end, this has the scopes that an older checkpoint left open, and the initial values. */
  header: { scopes: string[]; values: string[] } | undefined;
  tick: number;
  /** The time of the latest change. */
  time?: number;
  readonly timescale?: string;
}

/** A model, with the declarations of its own variables. */
interface Scope {
  text: string;
  inner?: Map<string, Scope>;
}

/** Writes a Value Change Dump (IEEE 1364). Variables are declared first, so models added later are left out. */
export const vcdTracer: Format = (write, { bits = 32, timescale: given }) => {
  let timescale = new Timescale(given);
  if (!(Number.isInteger(bits) && bits >= 1 && bits <= MOST_BITS)) {
    throw new UsageError(`bits must be a whole number from 1 to ${MOST_BITS}, not ${show(bits)}`);
  }
  let root: string[] = [];
  let dump: Dump;
  /** A scope's name depends on those of its siblings, so the scopes wait here until all are known. */
  let unwritten: Scope = { text: '' };
  let hasWarned = false;

  function declareModel(event: TraceEvent): void {
    const { header } = dump;
    if (header === undefined || event.shape === undefined) return;
    dump.tick = timescale.tickOf(event.time);
    dump.time = event.time;
    const [signals, declarations] = declare(event.shape, bits, () => codeFor(dump.codes++));
    dump.models.set(event.path, signals);
    scopeAt(unwritten, [...root, ...event.path.split('.')]).text = declarations;
    for (const signal of [...signals.inputs.values(), ...signals.outputs.values()]) {
      if (signal.type === 'wire') header.values.push(changeOf(signal, 'z'));
    }
    header.values.push(changesOf(signals, event));
  }

  function writeUnwritten(): void {
    if (unwritten.inner === undefined) return;
    writeScopes(write, unwritten);
    unwritten = { text: '' };
  }

  function endHeader(): void {
    if (dump.header === undefined) return;
    writeUnwritten();
    write('$upscope $end\n'.repeat(dump.header.scopes.length));
    write(`$enddefinitions $end\n#${BigInt(dump.tick)}\n$dumpvars\n`);
    dump.header.values.forEach((values) => write(values));
    write('$end\n');
    dump.header = undefined;
  }

  function moveTo(time: number): void {
    const tick = timescale.tickOf(time);
    const loss = hasWarned || dump.time === undefined ? undefined : timescale.describeLoss(dump.time, time);
    if (loss !== undefined) console.warn(`warning: ${loss}`);
    hasWarned ||= loss !== undefined;
    dump.time = time;
    if (tick > dump.tick) write(`#${BigInt((dump.tick = tick))}\n`);
  }

  return {
    start(run) {
      root = run.root === '' ? [] : [run.root];
      if (run.saved === undefined) write(`$version warpdevs $end\n${timescale.declaration}`);
      dump = (run.saved as Dump | undefined) ?? {
        models: new Map(),
        codes: 0,
        header: { scopes: [], values: [] },
        tick: 0,
        timescale: timescale.name,
      };
      if (dump.timescale === undefined || dump.timescale === timescale.name) return;
      if (given !== undefined) {
        throw new UsageError(
          `The VCD trace began with the timescale ${dump.timescale}, so it cannot carry on with ${timescale.name}`,
        );
      }
      timescale = new Timescale(dump.timescale);
    },
    event(event) {
      if (event.kind === 'initial') return declareModel(event);
      endHeader();
      const signals = dump.models.get(event.path);
      const changes = signals === undefined ? '' : changesOf(signals, event);
      if (changes === '') return;
      if (event.time !== dump.time) moveTo(event.time);
      write(changes);
    },
    flush: writeUnwritten,
    save() {
      writeUnwritten();
      return dump;
    },
    close: endHeader,
  };
};

function scopeAt(outermost: Scope, names: readonly string[]): Scope {
  let scope = outermost;
  for (const name of names) {
    const inner = (scope.inner ??= new Map<string, Scope>());
    inner.set(name, (scope = inner.get(name) ?? { text: '' }));
  }
  return scope;
}

/** Writes the scopes inside `outermost`. Models may be nested very deep, so it keeps its own stack. */
function writeScopes(write: Write, outermost: Scope): void {
  const stack: (Scope | string)[] = [outermost];
  for (let next; (next = stack.pop()) !== undefined;) {
    const { text, inner }: Scope = typeof next === 'string' ? { text: next } : next;
    if (text !== '') write(text);
    if (inner === undefined) continue;
    const [names, scopes] = [distinctIdentifiers([...inner.keys()]), [...inner.values()]];
    for (let index = scopes.length - 1; index >= 0; index--) {
      stack.push('$upscope $end\n', scopes[index], `$scope module ${names[index]} $end\n`);
    }
  }
}

/** Returns the lines for the signals that an event changes. A port shows the last message of its bag. */
function changesOf(signals: Signals, event: TraceEvent): string {
  let text = '';
  for (const group of ['inputs', 'outputs', 'state'] as const) {
    for (const [name, value] of Object.entries(event[group])) {
      const signal = signals[group].get(name);
      if (signal === undefined) continue;
      const change = changeOf(signal, group === 'state' ? value : (value as unknown[]).at(-1));
      if (group !== 'state' || change !== signal.latest) text += signal.latest = change;
    }
  }
  return text;
}
