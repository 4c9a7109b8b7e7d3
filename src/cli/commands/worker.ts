import { randomUUID } from 'node:crypto';
import { availableParallelism, hostname } from 'node:os';
import { JobProcessPool } from '../../experiments/sweeps/queue/job-process-pool.js';
import { JobPuller } from '../../experiments/sweeps/queue/job-puller.js';
import { ANNOUNCEMENT_SUBJECT, type Announcement } from '../../experiments/sweeps/queue/protocol.js';
import { UnpackedBundle } from '../../formats/loader/dependencies/file-bundle.js';
import { fileLoader } from '../../formats/loader/file-loader.js';
import { Connection } from '../../nats/connection.js';
import { answerDiscovery } from '../../nats/discovery.js';
import { readNatsOptions, type NatsOptions } from '../../nats/options.js';
import { ownSignature, ownVersion } from '../../nats/version.js';
import { Machine } from '../../parallel/cluster/machine.js';
import { subjectOfWorker, type Invitation } from '../../parallel/cluster/messages.js';
import { checkCount } from '../../simulation/options/checks.js';
import { stopSignal } from '../interruption.js';
import { clusterOf, CREDENTIAL_FLAGS } from '../options/cluster-flags.js';
import { defineCommand, flag, type FlagValues } from '../options/flags.js';
import { counted } from '../output/format.js';
import { printAsServer } from '../output/standard-streams.js';
import { tuneForEventLoop, tuneForThreads } from '../v8-tuning.js';

/** How long a job that has ended is remembered, so that a late announcement does not start it again. */
const ENDED_JOB_MS = 2000;
const MOST_CORES = 256;
const PLATFORM = { threadEntry: fileLoader.threadEntry, createFolder: () => new UnpackedBundle() };

type Job = Machine | JobPuller;
type OnEnd = (reason: string) => void;

const FLAGS = {
  cluster: { ...flag.text('<url>', 'a NATS server with JetStream, such as nats://host:4222'), isRequired: true },
  cores: flag.number('<number>', 'the threads to offer (default: one for each core)'),
  name: flag.text('<text>', 'for messages (default: the host and the process)'),
  ...CREDENTIAL_FLAGS,
};

export default defineCommand(undefined, FLAGS, (_, flags) => work(flags));

/** Serves until Ctrl-C or SIGTERM. Its jobs then go to the other worker processes at once. */
async function work(flags: FlagValues<typeof FLAGS>): Promise<void> {
  const { cores = Math.min(availableParallelism(), MOST_CORES), name = `${hostname()}:${process.pid}` } = flags;
  printAsServer();
  checkCount('--cores', cores, MOST_CORES);
  tuneForThreads(cores);
  tuneForEventLoop();
  const connection = await Connection.open(readNatsOptions(clusterOf(flags) as NatsOptions), `worker ${name}`);
  const id = randomUUID();
  const signature = ownSignature();
  const jobs = new Jobs();
  const processPool = new JobProcessPool(new URL('../entry-points/job-process.js', import.meta.url), cores);
  const subscriptions = [
    connection.subscribe<Invitation>(subjectOfWorker(id), (invitation) => {
      if (invitation.signature !== signature) return;
      const start = (onEnd: OnEnd): Machine => new Machine(connection, invitation, PLATFORM, onEnd);
      jobs.join(`run ${invitation.id}`, invitation.isOver ? undefined : start)?.onInvitation(invitation);
    }),
    connection.subscribe<Announcement>(ANNOUNCEMENT_SUBJECT, (announcement) => {
      if (announcement.signature !== signature) return;
      const start = (onEnd: OnEnd): JobPuller => new JobPuller(connection, announcement, processPool, onEnd);
      jobs.join(`sweep ${announcement.sweep}`, announcement.isOver ? undefined : start)?.receive(announcement);
    }),
    answerDiscovery(connection, () => ({ id, name, cores, busy: jobs.busy })),
  ];
  const stop = stopSignal();
  await connection.client.flush();
  say(`${name} offers ${counted(cores, 'core')} at ${connection.address}, with ${ownVersion()}`);
  const refusal = await Promise.race([stop, connection.refusal]);
  for (const unsubscribe of subscriptions) unsubscribe();
  await Promise.all([processPool.close(), jobs.endAll()]);
  await connection.close();
  if (refusal !== undefined) throw refusal;
}

/** The runs and sweeps that a worker process takes part in. */
class Jobs {
  private readonly jobs = new Map<string, Job | undefined>();

  get busy(): number {
    return [...this.jobs.values()].reduce((sum, job) => sum + (job?.busy ?? 0), 0);
  }

  /** Returns the job of this name. If there is none, it is started with `start`, if that is given. */
  join<Joined extends Job>(name: string, start: ((onEnd: OnEnd) => Joined) | undefined): Joined | undefined {
    if (this.jobs.has(name) || start === undefined) return this.jobs.get(name) as Joined | undefined;
    const title = name.replace(/-.*/, '');
    const job = start((reason) => {
      say(`left ${title}: ${reason}`);
      this.jobs.set(name, undefined);
      setTimeout(() => this.jobs.delete(name), ENDED_JOB_MS);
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
