// For the memoization suite: solvers that work hard, and are checked on by a neighbour far more often than that matters.
import { atomic, coupled, field, KEEP_SCHEDULE, port, type Definition, type States } from 'warpdevs';
import { busyWork } from '../../dist/src/benchmarks/busy-work.js';

/**
 * With `mixes`, every heartbeat changes the solver's result, so that nothing undone is ever met again. With `rows`, each
 * solver holds a table, which memoization has to copy and compare.
 */
export const params = { solvers: 16, work: 1_000_000, beatEvery: 2, mixes: false, rows: 0 };
export const until = 400;

const Solver = atomic({
  name: 'Solver',
  params: { work: 0, mixes: false, busyParity: 0, shift: 0, rows: 0 },
  inputs: { beat: port.number() },
  state: { hash: field.int32(1), gap: 1, rng: field.random(), table: field.value<number[][] | null>(() => null) },
  init(s) {
    if (s.rows > 0) s.table = Array.from({ length: s.rows }, (_, row) => [row, 0]);
  },
  timeAdvance: (s) => s.gap,
  internal(s) {
    // The two halves of the model work in alternate shifts.
    const rounds = Math.floor(s.time / s.shift) % 2 === s.busyParity ? s.work : 0;
    s.hash = busyWork(s.hash, rounds);
    s.gap = s.rng.uniform(0.5, 1.5);
  },
  external(s, inputs) {
    if (s.mixes) s.hash ^= Math.floor(1e6 * inputs.beat.at(0));
    return KEEP_SCHEDULE;
  },
});

const Monitor = atomic({
  name: 'Monitor',
  params: { beatEvery: 1 },
  outputs: { beat: port.number() },
  state: { gap: 1, rng: field.random() },
  timeAdvance: (s) => s.gap,
  output: (s, out) => out.beat(s.gap),
  internal(s) {
    s.gap = s.rng.exponential(s.beatEvery);
  },
});

export default function heartbeats({ solvers, work, beatEvery, mixes, rows }: typeof params): Definition {
  return coupled('Heartbeats', {}, (root) => {
    const sites = Array.from({ length: solvers }, (_, index) => ({
      solver: root.add(`solver${index}`, Solver, { work, mixes, rows, busyParity: +(2 * index >= solvers), shift: 20 }),
      monitor: root.add(`monitor${index}`, Monitor, { beatEvery }),
    }));
    sites.forEach(({ monitor }, index) => {
      root.connect(monitor.out.beat, sites[(index + (solvers >> 1)) % solvers].solver.in.beat);
    });
  });
}

export function summary(run: States): { hash: number } {
  return { hash: [...run.statesOf(Solver)].reduce((all, { hash }) => all ^ hash, 0) >>> 0 };
}
