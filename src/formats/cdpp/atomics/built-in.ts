// The four atomic classes that come with CD++: Generator, Queue, CPU and Transducer.
import type { RandomStream } from '../../../../native-free/random-stream.js';
import { atomic, type Atomic } from '../../../core/modelling/atomic.js';
import { KEEP_SCHEDULE } from '../../../core/modelling/behaviour.js';
import { field } from '../../../core/modelling/fields.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { port } from '../../../core/modelling/ports.js';
import { DRAWS, type Draw } from '../rules/functions.js';
import type { Group } from '../text/groups.js';

const MINUTE_MS = 60_000;
/** The keys that give the parameters of each distribution. */
const DISTRIBUTIONS = new Map(
  Object.entries({
    constant: ['value'],
    normal: ['mean', 'deviation'],
    exponential: ['mean'],
    poisson: ['mean'],
    chi: ['degreesfreedom'],
  }),
);
/** The parameters of a class that draws its times from a distribution. */
const SAMPLED = { distribution: 'constant', first: 0, second: 0 };

/** Draws a time in seconds, rounds it to a 32-bit float, and returns it in milliseconds. */
function sampleMs({ distribution, first, second, random }: typeof SAMPLED & { readonly random: RandomStream }): number {
  const seconds = distribution === 'constant' ? first : (DRAWS.get(distribution) as Draw)(random, first, second);
  return 1000 * Math.fround(Math.abs(seconds));
}

const Generator = atomic({
  name: 'Generator',
  params: { ...SAMPLED, initial: 0, increment: 1 },
  inputs: { stop: port() },
  outputs: { out: port.number() },
  state: { value: 0, waitMs: 0, random: field.random() },
  init: (s) => void (s.value = s.initial),
  timeAdvance: (s) => s.waitMs,
  output: (s, out) => out.out(s.value),
  internal(s) {
    s.value += s.increment;
    s.waitMs = sampleMs(s);
  },
  external: (s) => void (s.waitMs = Infinity),
});

const Queue = atomic({
  name: 'Queue',
  params: { preparationMs: 0 },
  inputs: { in: port(), done: port() },
  outputs: { out: port() },
  state: { items: field.value<unknown[]>(() => [], { copy: 'shallow' }), isPreparing: false },
  timeAdvance: (s) => (s.isPreparing ? s.preparationMs : Infinity),
  output: (s, out) => out.out(s.items[0]),
  internal: (s) => void (s.isPreparing = false),
  external(s, inputs) {
    const hasNewHead = s.items.length === 0 || inputs.done.length > 0;
    s.items.splice(0, inputs.done.length);
    for (const item of inputs.in) s.items.push(item);
    if (!hasNewHead) return KEEP_SCHEDULE;
    s.isPreparing = s.items.length > 0;
  },
});

const Cpu = atomic({
  name: 'CPU',
  params: SAMPLED,
  inputs: { in: port.number() },
  outputs: { out: port.number() },
  state: { job: 0, waitMs: Infinity, random: field.random() },
  timeAdvance: (s) => s.waitMs,
  output: (s, out) => out.out(s.job),
  internal: (s) => void (s.waitMs = Infinity),
  external(s, inputs) {
    s.job = Math.trunc(inputs.in.at(-1));
    s.waitMs = sampleMs(s);
  },
});

const Transducer = atomic({
  name: 'Transducer',
  params: { periodMs: MINUTE_MS, unitMs: MINUTE_MS },
  inputs: { arrived: port.number(), solved: port.number() },
  outputs: { throughput: port.number(), cpuusage: port.number() },
  state: { open: field.value(() => new Set<number>()), solved: 0, jobMs: 0, countedUntil: 0 },
  timeAdvance: (s) => s.periodMs,
  output(s, out) {
    out.throughput((s.solved * s.unitMs) / s.time);
    out.cpuusage((s.jobMs + s.open.size * (s.time - s.countedUntil)) / s.time);
  },
  external(s, inputs) {
    s.jobMs += s.open.size * (s.time - s.countedUntil);
    s.countedUntil = s.time;
    for (const job of inputs.arrived) {
      if (s.open.has(job)) throw new RangeError(`the job ${job} has arrived twice`);
      s.open.add(job);
    }
    for (const job of inputs.solved) {
      if (!s.open.delete(job)) throw new RangeError(`the job ${job} is solved, but has not arrived`);
    }
    s.solved += inputs.solved.length;
    return KEEP_SCHEDULE;
  },
});

function readDistribution(group: Group): Params {
  const names = [...DISTRIBUTIONS.keys()];
  const distribution = group.single('distribution', (scanner) =>
    scanner.expect(new RegExp(`(${names.join('|')})(?!\\S)`, 'y'), `one of ${names.join(', ')}`),
  );
  const [first, second] = (DISTRIBUTIONS.get(distribution) as string[]).map((key) =>
    group.single(key, (scanner) => {
      const place = scanner.place;
      const value = scanner.peek('?') === undefined ? scanner.number() : scanner.refuse('a number');
      if (distribution === 'chi' && value <= 0) scanner.fail('this must be above 0', place);
      if (distribution === 'poisson' && value < 0) scanner.fail('this must be 0 or more', place);
      return Math.fround(value);
    }),
  );
  return { distribution, first, second };
}

function readPeriod(group: Group, key: string): number | undefined {
  return group.optional(key, (scanner) => {
    const { place } = scanner;
    return scanner.time() || scanner.fail('this time must be above 0', place);
  });
}

function readWhole(group: Group, key: string): number | undefined {
  return group.optional(key, (scanner) => Math.trunc(scanner.number()));
}

/** Whether a definition is one of CD++'s own classes. */
export function isBuiltIn(definition: unknown): boolean {
  return [Generator, Queue, Cpu, Transducer].some((each) => each === definition);
}

/** For each class name, a function that reads an instance's group, and returns the definition and its parameters. */
export const BUILT_IN_CLASSES = new Map<string, (group: Group) => [Atomic, Params]>([
  [
    'generator',
    (group) => [
      Generator,
      { ...readDistribution(group), initial: readWhole(group, 'initial'), increment: readWhole(group, 'increment') },
    ],
  ],
  ['queue', (group) => [Queue, { preparationMs: group.single('preparation', (scanner) => scanner.time()) }]],
  ['cpu', (group) => [Cpu, readDistribution(group)]],
  [
    'transducer',
    (group) => [Transducer, { periodMs: readPeriod(group, 'frecuence'), unitMs: readPeriod(group, 'timeunit') }],
  ],
]);
