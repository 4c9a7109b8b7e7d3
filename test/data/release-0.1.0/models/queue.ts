// Every model of the library, around an overloaded server with three channels.
import { coupled } from 'warpdevs';
import { Collector, Generator, levelStatistics, scriptOf, Server, Tally, TimeWeightedTally } from 'warpdevs/library';

const urgent = [10, 40, 40, 70, 70, 95].map((time, id) => [time, { source: 'script', id, createdAt: time }]);

export default coupled('Queue', {}, (frame) => {
  const arrivals = frame.add('arrivals', Generator, { interval: (rng) => rng.exponential(0.25), limit: 350 });
  const script = frame.add('script', scriptOf(), { events: urgent });
  const server = frame.add('server', Server, { service: (rng) => rng.uniform(0.5, 1.5), channels: 3, waitingPlaces: 12 });
  const [done, lost] = [frame.add('done', Collector, { warmUp: 5, keep: 4 }), frame.add('lost', Collector)];
  const [sizes, present] = [frame.add('sizes', Tally), frame.add('present', TimeWeightedTally, { warmUp: 5 })];
  frame.connect(arrivals.out.job, server.in.arrive);
  frame.connect(script.out.message, server.in.arrive);
  frame.connect(server.out.depart, done.in.job);
  frame.connect(server.out.reject, lost.in.job);
  frame.connect(server.out.size, sizes.in.value);
  frame.connect(server.out.size, present.in.level);
});

// Only the fields that the manual lists.
export function summary(run) {
  const fieldsOf = (path, ...names) => Object.fromEntries(names.map((name) => [name, run.stateOf(path)[name]]));
  const statistics = ['count', 'mean', 'variance', 'min', 'max'];
  return {
    arrivals: fieldsOf('arrivals', 'sent'),
    script: fieldsOf('script', 'sent'),
    server: fieldsOf('server', 'served', 'rejected', 'waiting'),
    done: fieldsOf('done', ...statistics, 'kept'),
    lost: fieldsOf('lost', 'count'),
    sizes: fieldsOf('sizes', ...statistics),
    present: levelStatistics(run, 'present'),
  };
}
