import { coupled, type Definition, type States } from 'warpdevs';
import { Collector, Generator, levelStatistics, Server, TimeWeightedTally } from 'warpdevs/library';

export const params = { load: 0.8, channels: 1, warmUp: 1000 };
export const until = 20_000;

export default function queue({ load, channels, warmUp }: typeof params): Definition {
  return coupled('Queue', {}, (frame) => {
    const arrivals = frame.add('arrivals', Generator, { interval: (rng) => rng.exponential(1 / (load * channels)) });
    const server = frame.add('server', Server, { service: (rng) => rng.exponential(1), channels });
    const done = frame.add('done', Collector, { warmUp });
    const present = frame.add('present', TimeWeightedTally, { warmUp });
    frame.connect(arrivals.out.job, server.in.arrive);
    frame.connect(server.out.depart, done.in.job);
    frame.connect(server.out.size, present.in.level);
  });
}

export function summary(run: States): Record<string, number> {
  return { timeInSystem: run.stateOf('done', Collector).mean, jobsPresent: levelStatistics(run, 'present').mean };
}
