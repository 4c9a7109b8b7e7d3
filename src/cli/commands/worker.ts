import { randomUUID } from 'node:crypto';
import { availableParallelism, hostname } from 'node:os';
import { CALLS, type Call } from '../../experiments/queue/protocol.js';
import { Reserve } from '../../experiments/queue/reserve.js';
import { Shift } from '../../experiments/queue/shift.js';
import { Connection } from '../../nats/connection.js';
import { readNatsOptions, type NatsOptions } from '../../nats/options.js';
import { answerRollCalls } from '../../nats/roll-call.js';
import { ownSignature, ownVersion } from '../../nats/version.js';
import { checkCount } from '../../parallel/api/options.js';
import { Machine } from '../../parallel/cluster/machine.js';
import { subjectOfWorker, type Invitation } from '../../parallel/cluster/protocol.js';
import { splitClusterFlags, type ClusterFlags } from '../options/cluster-flags.js';
import { tuneForEventLoop, tuneForThreads } from '../v8-tuning.js';

/** The calls for a job that is over may still be on their way. */
const REMEMBERING_MS = 2000;
const MOST_CORES = 256;

export interface WorkerFlags extends ClusterFlags {
  readonly cores?: number;
  readonly name?: string;
}

/** Serves until Ctrl-C or SIGTERM, on which its jobs go to the other workers at once. */
export async function workerCommand(flags: WorkerFlags): Promise<void> {
  const [access, own] = splitClusterFlags(flags);
  const { cores = Math.min(availableParallelism(), MOST_CORES), name = `${hostname()}:${process.pid}` } = own;
  checkCount('--cores', cores, MOST_CORES);
  tuneForThreads(cores);
  tuneForEventLoop();
  const connection = await Connection.open(readNatsOptions(access as NatsOptions), `worker ${name}`);
  const [id, signature, jobs] = [randomUUID(), ownSignature(), new Jobs()];
  const reserve = new Reserve(new URL('../entry-points/job-process.js', import.meta.url), cores);
  const subscriptions = [
    connection.subscribe<Invitation>(subjectOfWorker(id), (invitation) => {
      if (invitation.signature !== signature) return;
      const start = (onEnd: (reason: string) => void): Machine => new Machine(connection, invitation, onEnd);
      jobs.join(`run ${invitation.id}`, invitation.isOver ? undefined : start)?.hear(invitation);
    }),
    connection.subscribe<Call>(CALLS, (call) => {
      if (call.signature !== signature) return;
      const start = (onEnd: (reason: string) => void): Shift => new Shift(connection, call, reserve, onEnd);
      jobs.join(`sweep ${call.sweep}`, call.isOver ? undefined : start)?.hear(call);
    }),
    answerRollCalls(connection, () => ({ id, name, cores, busy: jobs.busy })),
  ];
  const stop = new Promise<void>((resolve) =>
    ['SIGINT', 'SIGTERM'].forEach((signal) => process.once(signal, () => resolve())),
  );
  await connection.client.flush();
  say(`${name} offers ${cores} ${cores === 1 ? 'core' : 'cores'} at ${connection.place}, with ${ownVersion()}`);
  const refusal = await Promise.race([stop, connection.refusal]);
  for (const unsubscribe of subscriptions) unsubscribe();
  await Promise.all([reserve.close(), jobs.endAll()]);
  await connection.close();
  if (refusal !== undefined) throw refusal;
}

/** The runs and sweeps that a worker process takes part in. */
class Jobs {
  private readonly jobs = new Map<string, Machine | Shift | undefined>();

  get busy(): number {
    return [...this.jobs.values()].reduce((sum, job) => sum + (job?.busy ?? 0), 0);
  }

  /** It is started only if it is new. */
  join<Job extends Machine | Shift>(
    name: string,
    start: ((onEnd: (reason: string) => void) => Job) | undefined,
  ): Job | undefined {
    if (this.jobs.has(name) || start === undefined) return this.jobs.get(name) as Job | undefined;
    const title = name.replace(/-.*/, '');
    const job = start((reason) => {
      say(`left ${title}: ${reason}`);
      this.jobs.set(name, undefined);
      setTimeout(() => this.jobs.delete(name), REMEMBERING_MS);
    });
    say(`joined ${title}`);
    this.jobs.set(name, job);
    return job;
  }

  async endAll(): Promise<void> {
    await Promise.all([...this.jobs.values()].map(async (job) => job?.end('this worker is stopping')));
  }
}

function say(line: string): void {
  process.stdout.write(`${line}\n`);
}
