// Every option of a run, drawn from the seed with its extremes. `simulation/options.test.ts` fails if one is missing here.
import fc from 'fast-check';
import clone from '../fixtures/plug-ins/clone.js';
import scan from '../fixtures/plug-ins/scan.js';
import { fixture, SCHEDULERS } from './index.js';

/** One of these, or the default. */
const choice = (...values) => fc.constantFrom(undefined, ...values);
const flag = choice(false, true);
const seed = fc.oneof(choice(0, -1, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER), fc.integer());
const scheduler = choice(...SCHEDULERS, scan);

/** A silly allocator or relocator. */
export const scatterer =
  (salt) =>
  ({ units, workers, time = 0 }) =>
    Array.from({ length: units }, (_, unit) => Math.floor(1e4 * Math.abs(Math.sin(salt + unit + time))) % workers);

/** With a checkpoint always due, workers pause in the middle of their speculation. */
const restlessStore = {
  everySeconds: 0,
  saved: () => [],
  write() {},
  warn(message) {
    throw new Error(message);
  },
};

/** These are part of what a run means, so two runs agree only if they share them. */
export const MEANING = {
  seed,
  formalism: choice('parallel', 'parallel', 'classic'),
  resolution: choice(undefined, undefined, 1e-300, 1e-9, 0.1, 1 / 3, 0.5, 2),
  zeroTimeLimit: choice(1, 2, 7, 64, 150, 150, 150, 2 ** 30, 2 ** 31 + 1, Number.MAX_SAFE_INTEGER, Infinity),
  interrupts: choice(
    [],
    [0, 0, 2.5, 7.3, 1e300].map((time, value) => ({ time, path: '', input: 'a', value })),
  ),
};

/** No result may depend on any of the rest. */
const ANY_ENGINE = {
  scheduler,
  checkScheduler: flag,
  copy: choice('deep', 'msgpack', 'none', clone),
  stateSaving: choice('deep', 'deep', 'msgpack', 'shallow', 'assign', clone),
  activity: choice(undefined, 'time', 'own'),
  checkpoints: choice(undefined, undefined, restlessStore),
  onWarning: fc.constant(restlessStore.warn),
};

export const ONE_CORE = { ...ANY_ENGINE, checkRollback: flag };

const workerOptions = (workers) => ({
  ...ANY_ENGINE,
  workers: fc.constant(workers),
  scheduler: fc.oneof(scheduler, fc.array(scheduler, { minLength: workers, maxLength: workers })),
  memoize: flag,
  historyLimit: choice(1e-9, 1e-6, 0.01, 0.1, 1, 1e6, Infinity),
  allocator: choice('partition', 'blocks', 'hints', 'dynamic', [{ path: '', worker: workers - 1 }]),
  relocator: choice('none', 'activity', [
    { time: 0, path: '', worker: 0 },
    { time: 3, path: 'm1', worker: workers - 1 },
  ]),
  activityView: choice('tracking', 'prediction', 'last', 'future'),
});

export function virtualClusterOptions(workers) {
  const { allocator, relocator, ...others } = workerOptions(workers);
  return {
    ...others,
    clusterSeed: seed,
    ringBytes: choice(8, 64, 4096, 2 ** 20),
    allocator: fc.oneof(allocator, fc.nat().map(scatterer)),
    relocator: fc.oneof(relocator, relocator, fc.nat().map(scatterer)),
  };
}

export const threadOptions = (workers) => ({
  ...workerOptions(workers),
  threads: choice(1, Math.min(2, workers), Math.min(3, workers)),
  sync: choice('lockstep', 'optimistic', 'optimistic'),
  signal: choice(new AbortController().signal),
});

/** Without the keys that stand for the default. */
const drawn = (options) =>
  fc.record(options).map((all) => Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)));

/** A coarse grid rounds delays to zero, and such a loop must meet its limit soon. */
export const meaning = drawn(MEANING).map((options) =>
  options.resolution > 0.5 && !(options.zeroTimeLimit <= 150) ? { ...options, zeroTimeLimit: 150 } : options,
);
export const oneCore = drawn(ONE_CORE);
export const virtualCluster = fc
  .oneof({ arbitrary: fc.integer({ min: 1, max: 9 }), weight: 30 }, { arbitrary: fc.constant(33), weight: 1 })
  .chain((workers) => drawn(virtualClusterOptions(workers)));

/** Code cannot cross threads, so there it goes by its file. */
const FILES = new Map([
  [clone, fixture('plug-ins/clone.ts')],
  [scan, fixture('plug-ins/scan.ts')],
]);
const portable = (value) => (Array.isArray(value) ? value.map(portable) : (FILES.get(value) ?? value));
export const threads = fc
  .constantFrom(1, 2, 2, 3, 4, 7, 64)
  .chain((workers) => drawn(threadOptions(workers)))
  .map((options) => Object.fromEntries(Object.entries(options).map(([name, value]) => [name, portable(value)])));

/** Takes out of a random network what the manual rules out under any of these sets of options. */
export function fitted(description, ...optionSets) {
  const has = (test) => optionSets.some(test);
  // A loop would take too long to reach a high limit.
  const mayLoop = has(({ zeroTimeLimit }) => zeroTimeLimit <= 150);
  const savesLittle = has(({ stateSaving }) => stateSaving === 'shallow' || stateSaving === 'assign');
  const kinds = description.kinds.map(({ quirks, ...kind }) => ({
    ...kind,
    ...(quirks && {
      quirks: { ...quirks, hoards: quirks.hoards && !savesLittle, loopsOneIn: mayLoop ? quirks.loopsOneIn : 0 },
    }),
  }));
  return { ...description, kinds, sparesMessages: has(({ copy }) => copy === 'none') };
}
