// docs/examples/gpt.ddml.json, written directly.
import { atomic, coupled, field, KEEP_SCHEDULE, port, type Definition, type States } from 'warpdevs';
import { Generator, type Job } from 'warpdevs/library';

const Processor = atomic({
  name: 'Processor',
  params: { workTime: 3 },
  inputs: { job: port<Job>() },
  outputs: { done: port<Job>() },
  state: {
    phase: field.oneOf('idle', 'busy'),
    current: field.value<Job>(() => ({ source: '', id: -1, createdAt: 0 })),
    lost: 0,
  },
  timeAdvance: (s) => (s.phase === 'busy' ? s.workTime : Infinity),
  output: (s, out) => out.done(s.current),
  internal: (s) => void (s.phase = 'idle'),
  external(s, inputs) {
    if (s.phase === 'busy') {
      s.lost += inputs.job.length;
      return KEEP_SCHEDULE;
    }
    s.phase = 'busy';
    s.current = inputs.job.at(0);
    s.lost += inputs.job.length - 1;
  },
});

const Transducer = atomic({
  name: 'Transducer',
  params: { observation: 100 },
  inputs: { arrived: port<Job>(), solved: port<Job>() },
  outputs: { throughput: port.number() },
  state: { phase: field.oneOf('observing', 'finished'), arrivals: 0, solutions: 0, totalTime: 0 },
  timeAdvance: (s) => (s.phase === 'observing' ? s.observation : Infinity),
  output: (s, out) => out.throughput(s.solutions / s.observation),
  internal: (s) => void (s.phase = 'finished'),
  external(s, inputs) {
    if (s.phase === 'finished') return;
    s.arrivals += inputs.arrived.length;
    s.solutions += inputs.solved.length;
    for (const job of inputs.solved) s.totalTime += s.time - job.createdAt;
    return KEEP_SCHEDULE;
  },
});

export const params = { period: 2, workTime: 3, observation: 100 };

export default function gpt({ period, workTime, observation }: typeof params): Definition {
  return coupled('GPT', { outputs: { throughput: port.number() } }, (frame) => {
    const generator = frame.add('generator', Generator, { interval: period });
    const processor = frame.add('processor', Processor, { workTime });
    const transducer = frame.add('transducer', Transducer, { observation });
    frame.connect(generator.out.job, processor.in.job);
    frame.connect(generator.out.job, transducer.in.arrived);
    frame.connect(processor.out.done, transducer.in.solved);
    frame.connect(transducer.out.throughput, generator.in.stop);
    frame.connect(transducer.out.throughput, frame.out.throughput);
    frame.select((imminent) => imminent[imminent.length - 1]);
  });
}

export function summary(run: States): Record<string, number> {
  const { arrivals, solutions, totalTime } = run.stateOf('transducer', Transducer);
  return { arrived: arrivals, solved: solutions, lost: run.stateOf('processor', Processor).lost, totalTime };
}
