import { atomic, coupled, field, KEEP_SCHEDULE, port, type Definition, type States } from 'warpdevs';

interface Job {
  arrivedAt: number;
}

const Door = atomic({
  name: 'Door',
  params: { meanGap: 1 },
  outputs: { job: port<Job>() },
  state: { gap: 0, rng: field.random() },
  timeAdvance: (s) => s.gap,
  output(s, out) {
    out.job({ arrivedAt: s.time });
  },
  internal(s) {
    s.gap = s.rng.exponential(s.meanGap);
  },
});

const Server = atomic({
  name: 'Server',
  params: { meanService: 1 },
  inputs: { arrive: port<Job>() },
  outputs: { depart: port<Job>() },
  state: {
    phase: field.oneOf('idle', 'busy'),
    service: 0,
    queue: field.value<Job[]>(() => []),
    rng: field.random(),
  },
  timeAdvance: (s) => (s.phase === 'busy' ? s.service : Infinity),
  output(s, out) {
    out.depart(s.queue[0]);
  },
  internal(s) {
    s.queue.shift();
    if (s.queue.length > 0) s.service = s.rng.exponential(s.meanService);
    else s.phase = 'idle';
  },
  external(s, inputs) {
    for (const job of inputs.arrive) s.queue.push(job);
    if (s.phase === 'busy') return KEEP_SCHEDULE;
    s.phase = 'busy';
    s.service = s.rng.exponential(s.meanService);
  },
});

const Stopwatch = atomic({
  name: 'Stopwatch',
  inputs: { job: port<Job>() },
  state: { jobs: 0, totalStay: 0 },
  external(s, inputs) {
    for (const job of inputs.job) {
      s.jobs++;
      s.totalStay += s.time - job.arrivedAt;
    }
  },
});

export const params = { load: 0.5 };
export const until = 100_000;

export default function shop({ load }: typeof params): Definition {
  return coupled('Shop', {}, (shop) => {
    const door = shop.add('door', Door);
    const server = shop.add('server', Server, { meanService: load });
    const stopwatch = shop.add('stopwatch', Stopwatch);
    shop.connect(door.out.job, server.in.arrive);
    shop.connect(server.out.depart, stopwatch.in.job);
  });
}

export function summary(run: States): { jobs: number; meanStay: number } {
  const { jobs, totalStay } = run.stateOf('stopwatch', Stopwatch);
  return { jobs, meanStay: Math.round((1000 * totalStay) / jobs) / 1000 };
}
