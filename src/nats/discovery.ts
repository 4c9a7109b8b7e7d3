// Its subject and its answer are the same in every version, but for fields that are added, so that any two can tell that
// they differ.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { differingFunctions, type MathFingerprint } from '../../native-free/math-fingerprint.js';
import { ClusterError, show } from '../core/errors.js';
import { warn, type Connection } from './connection.js';
import { OWN_MATH, ownVersion } from './version.js';

const SUBJECT = 'warpdevs.roll-call';
/** A call lasts this long. After the first answer, those who are slower get as long again, up to a limit. */
const QUERY_MS = 150;
const MOST_FURTHER_QUERIES = 6;
const FIRST_WAIT_MS = 3000;

/** What a worker process says of itself. */
export interface WorkerInfo {
  readonly id: string;
  /** For people. */
  readonly name: string;
  readonly version: string;
  /** Older versions send neither. */
  readonly node?: string;
  readonly math?: MathFingerprint;
  readonly cores: number;
  /** The threads that it has at work. */
  readonly busy: number;
}

export function answerDiscovery(
  connection: Connection,
  worker: () => Pick<WorkerInfo, 'id' | 'name' | 'cores' | 'busy'>,
): () => void {
  const own = { version: ownVersion(), node: process.versions.node, math: OWN_MATH };
  return connection.subscribe(
    SUBJECT,
    (_, reply) => reply !== undefined && connection.publish(reply, { ...worker(), ...own } satisfies WorkerInfo),
  );
}

/** Finds the workers that give the results of this process, and refuses the others. */
export class WorkerDiscovery {
  /** The refusals that the user has been told, by the id of the worker. */
  private readonly reported = new Set<string>();

  constructor(private readonly connection: Connection) {}

  /** At least one, by name. */
  async find(signal?: AbortSignal, waitMs = FIRST_WAIT_MS): Promise<WorkerInfo[]> {
    const { connection } = this;
    const workers = new Map<string, WorkerInfo>();
    const compatible = (): WorkerInfo[] => [...workers.values()].filter((worker) => refusalOf(worker) === undefined);
    const inbox = `warpdevs.inbox.${randomUUID()}`;
    const unsubscribe = connection.subscribe<WorkerInfo>(inbox, (worker) => workers.set(worker.id, worker));
    const query = async (): Promise<void> => {
      connection.publish(SUBJECT, ownVersion(), inbox);
      const refusal = await Promise.race([sleep(QUERY_MS, undefined, { signal }), connection.refusal]);
      if (refusal !== undefined) throw refusal;
    };
    try {
      let queries = 0;
      for (; queries * QUERY_MS < waitMs && compatible().length === 0; queries++) await query();
      for (let left = compatible().length > 0 ? Math.min(queries, MOST_FURTHER_QUERIES) : 1; left > 0; left--)
        await query();
    } finally {
      unsubscribe();
    }
    if (compatible().length > 0) {
      for (const worker of workers.values()) this.warnIfRefused(worker);
      return compatible().sort((one, other) => one.name.localeCompare(other.name));
    }
    if (!connection.isUp) throw new ClusterError(`The NATS server at ${connection.address} has not come back`);
    throw new ClusterError(
      [...workers.values()].map(refusalOf).join('\n') ||
        `No worker answers on the NATS server at ${connection.address}. Start one with "warpdevs worker --cluster URL"`,
    );
  }

  /** For a job that workers may join at any time. Returns what calls the roll again, only to name those that are refused. */
  watch(): () => void {
    const inbox = `warpdevs.inbox.${randomUUID()}`;
    this.connection.subscribe<WorkerInfo>(inbox, (worker) => this.warnIfRefused(worker));
    return () => this.connection.publish(SUBJECT, ownVersion(), inbox);
  }

  private warnIfRefused(worker: WorkerInfo): void {
    const refusal = refusalOf(worker);
    if (refusal === undefined || this.reported.has(worker.id)) return;
    this.reported.add(worker.id);
    warn(refusal);
  }
}

/** A worker that sends no fingerprint is of another build, and is refused for that. */
function refusalOf({ name, version, node, math = {} }: WorkerInfo): string | undefined {
  const functions = differingFunctions(OWN_MATH, math).join(', ');
  const reasons = [
    version !== ownVersion() && `it runs ${version}, and this is ${ownVersion()}`,
    functions !== '' && `its Node ${node} gives other results for ${functions} than Node ${process.versions.node} here`,
  ].filter((reason) => reason !== false);
  return reasons.length === 0 ? undefined : `The worker ${show(name)} is refused: ${reasons.join('; ')}.`;
}
