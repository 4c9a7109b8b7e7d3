// A structure that changes: a manager opens tellers, each of which has a queue, and closes when it has served enough.
import { atomic, coupled, field, KEEP_SCHEDULE, port } from 'warpdevs';
import { Collector, Generator, Server } from 'warpdevs/library';

const Manager = atomic({
  name: 'Manager',
  state: { opened: 0, isOpening: false },
  timeAdvance: () => 4,
  internal: (s) => void (s.isOpening = true),
  restructure(s, changes) {
    if (s.isOpening) changes.request({ opens: s.opened++ });
    s.isOpening = false;
  },
});

const Teller = atomic({
  name: 'Teller',
  params: { quota: 1 },
  inputs: { job: port() },
  outputs: { job: port() },
  state: { served: 0, service: 1, queue: field.value(() => []), rng: field.random() },
  timeAdvance: (s) => (s.queue.length > 0 ? s.service : Infinity),
  output: (s, out) => out.job(s.queue[0]),
  internal(s) {
    s.queue.shift();
    s.served++;
    s.service = s.rng.uniform(1, 3);
  },
  external: (s, inputs) => (s.queue.push(...inputs.job) > inputs.job.length ? KEEP_SCHEDULE : undefined),
  restructure: (s, changes) => s.served === s.quota && changes.request({ closes: true }),
});

const stamp = (job) => ({ ...job, source: 'teller' });

export default coupled('Bank', {}, (bank) => {
  bank.add('manager', Manager);
  const door = bank.add('door', Generator, { interval: (rng) => rng.exponential(1) });
  const vault = bank.add('vault', Server, { service: 0.75 });
  bank.connect(vault.out.depart, bank.add('done', Collector).in.job);
  const handle = ({ opens, closes }, editor, from) => {
    if (closes) return editor.remove(from);
    const teller = editor.add(`teller${opens}`, Teller, { quota: 5 + (opens % 3) });
    editor.connect(door.out.job, teller.in.job);
    editor.connect(teller.out.job, vault.in.arrive, stamp);
  };
  bank.onRequest(handle, { uses: [Teller, stamp] });
});

export function summary(run) {
  const { count, mean, max } = run.stateOf('done', Collector);
  return {
    opened: run.stateOf('manager').opened,
    queues: [...run.statesOf(Teller)].map(({ queue }) => queue.map(({ id }) => id).join(' ')),
    waitingAtTheVault: run.stateOf('vault', Server).waiting.length,
    done: { count, mean, max },
  };
}
