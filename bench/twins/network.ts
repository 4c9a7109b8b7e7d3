// docs/examples/network.ddml.json, written directly.
import {
  atomic,
  coupled,
  field,
  KEEP_SCHEDULE,
  port,
  type Coupled,
  type Definition,
  type Port,
  type States,
} from 'warpdevs';
import { Collector, Generator, Tally, type Job } from 'warpdevs/library';

const Station = atomic({
  name: 'Station',
  params: { meanService: 1 },
  inputs: { job: port<Job>() },
  outputs: { done: port<Job>(), waiting: port.number() },
  state: { phase: field.oneOf('idle', 'busy'), queue: field.value<Job[]>(() => []), service: 0, rng: field.random() },
  timeAdvance: (s) => (s.phase === 'busy' ? s.service : Infinity),
  output(s, out) {
    out.done(s.queue[0]);
    out.waiting(s.queue.length - 1);
  },
  internal(s) {
    s.queue.shift();
    if (s.queue.length === 0) s.phase = 'idle';
    else s.service = s.rng.exponential(s.meanService);
  },
  external(s, inputs) {
    for (const job of inputs.job) s.queue.push(job);
    if (s.phase === 'busy') return KEEP_SCHEDULE;
    s.service = s.rng.exponential(s.meanService);
    s.phase = 'busy';
  },
});

function stage(meanService: number): Coupled<{ job: Port<Job> }, { done: Port<Job> }> {
  return coupled('Stage', { inputs: { job: port<Job>() }, outputs: { done: port<Job>() } }, (own) => {
    const station = own.add('station', Station, { meanService });
    own.connect(own.in.job, station.in.job);
    own.connect(station.out.done, own.out.done);
    own.connect(station.out.waiting, own.add('behind', Tally).in.value);
  });
}

export const params = { rate: 1, cutting: 0.5, polishing: 0.6 };
export const until = 100_000;

export default function network({ rate, cutting, polishing }: typeof params): Definition {
  return coupled('Network', {}, (line) => {
    const arrivals = line.add('arrivals', Generator, { interval: (rng) => rng.exponential(1 / rate) });
    const [cut, polish] = [line.add('cut', stage(cutting)), line.add('polish', stage(polishing))];
    line.connect(arrivals.out.job, cut.in.job);
    line.connect(cut.out.done, polish.in.job);
    line.connect(polish.out.done, line.add('done', Collector).in.job);
    line.select((imminent) => imminent[imminent.length - 1]);
  });
}

export function summary(run: States): Record<string, number> {
  const meanOf = (name: string): number => run.stateOf(`${name}.behind`, Tally).mean;
  return {
    timeInSystem: run.stateOf('done', Collector).mean,
    behindAtCut: meanOf('cut'),
    behindAtPolish: meanOf('polish'),
  };
}
