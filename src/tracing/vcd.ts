import type { TraceEvent } from '../kernel/watching/events.js';
import { show, UsageError } from '../model/errors.js';
import type { Format, Write } from './tracer.js';
import { changeOf, codeFor, declare, identifier, type Signals } from './vcd-signals.js';

const UNITS = ['s', 'ms', 'us', 'ns', 'ps', 'fs'];
const MOST_BITS = 4096;

/** All that a checkpoint keeps of it. */
interface Dump {
  readonly models: Map<string, Signals>;
  codes: number;
  /** Until the declarations end: the open scopes, and the first values. */
  header: { scopes: string[]; values: string[] } | undefined;
  tick: number;
}

/** A standard Value Change Dump. Variables are declared up front, so models that are added later are left out. */
export const vcdTracer: Format = (write, { bits = 32, timescale = '1us' }) => {
  const [, size, unit] = /^(1|10|100) ?([munpf]?s)$/.exec(timescale) ?? [];
  if (size === undefined) {
    throw new UsageError(`timescale must be 1, 10 or 100 of ${UNITS.join(', ')}, not ${show(timescale)}`);
  }
  if (!(Number.isInteger(bits) && bits >= 1 && bits <= MOST_BITS)) {
    throw new UsageError(`bits must be a whole number from 1 to ${MOST_BITS}, not ${show(bits)}`);
  }
  const tickOf = (time: number): number => Math.round((time * 1000 ** UNITS.indexOf(unit)) / Number(size));
  let root: string[] = [];
  let dump: Dump;

  function introduce(event: TraceEvent): void {
    const { header } = dump;
    if (header === undefined || event.shape === undefined) return;
    const [signals, declarations] = declare(event.shape, bits, () => codeFor(dump.codes++));
    dump.models.set(event.path, signals);
    dump.tick = tickOf(event.time);
    moveScopes(write, header.scopes, [...root, ...event.path.split('.')]);
    write(declarations);
    for (const signal of [...signals.inputs.values(), ...signals.outputs.values()]) {
      if (signal.type === 'wire') header.values.push(changeOf(signal, 'z'));
    }
    header.values.push(changesOf(signals, event));
  }

  function endHeader(): void {
    if (dump.header === undefined) return;
    moveScopes(write, dump.header.scopes, []);
    write(`$enddefinitions $end\n#${BigInt(dump.tick)}\n$dumpvars\n`);
    dump.header.values.forEach((values) => write(values));
    write('$end\n');
    dump.header = undefined;
  }

  return {
    start(run) {
      root = run.root === '' ? [] : [run.root];
      if (run.saved === undefined) write(`$version warpdevs $end\n$timescale ${size} ${unit} $end\n`);
      dump = (run.saved as Dump | undefined) ?? {
        models: new Map(),
        codes: 0,
        header: { scopes: [], values: [] },
        tick: 0,
      };
    },
    event(event) {
      if (event.kind === 'initial') return introduce(event);
      endHeader();
      const signals = dump.models.get(event.path);
      const changes = signals === undefined ? '' : changesOf(signals, event);
      if (changes === '') return;
      if (tickOf(event.time) > dump.tick) write(`#${BigInt((dump.tick = tickOf(event.time)))}\n`);
      write(changes);
    },
    save: () => dump,
    close: endHeader,
  };
};

function moveScopes(write: Write, open: string[], wanted: readonly string[]): void {
  while (open.some((name, level) => name !== wanted[level])) {
    open.pop();
    write('$upscope $end\n');
  }
  for (const name of wanted.slice(open.length)) {
    open.push(name);
    write(`$scope module ${identifier(name)} $end\n`);
  }
}

/** A port holds its latest message. */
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
