// Finds the worker processes of a cluster: the submitter publishes a query, and every worker process replies with a
// description of itself. The subject and the fields of the reply must stay the same in every version of warpdevs,
// though fields may be added. Processes of different versions can then still tell the user that they differ.
import { setTimeout as sleep } from 'node:timers/promises';
import { differingFunctions, type MathFingerprint } from '../../native-free/math-fingerprint.js';
import { ClusterError, show } from '../core/errors.js';
import { newInbox, warn, type Connection } from './connection.js';
import { OWN_MATH, ownVersion } from './version.js';

const SUBJECT = 'warpdevs.roll-call';
/** How long one query waits for replies before it is repeated. */
const QUERY_MS = 150;
/** After the first useful reply, slower processes get as many queries again as that reply took, up to this limit. */
const MOST_FURTHER_QUERIES = 6;
/** How long to wait for any worker process, by default. */
const FIRST_WAIT_MS = 3000;

/** The reply of a worker process to a discovery query. */
export interface WorkerInfo {
  readonly id: string;
  /** The name that messages show. */
  readonly name: string;
  readonly version: string;
  /** Older versions of warpdevs send neither the version of Node nor the fingerprint of `Math`. */
  readonly node?: string;
  readonly math?: MathFingerprint;
  readonly cores: number;
  /** The number of its threads that are at work. */
  readonly busy: number;
}

/** Makes this worker process reply to discovery queries, and returns a function that stops it. */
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

/** Finds the worker processes that would compute the same results as this process, and warns of the others. */
export class WorkerDiscovery {
  /** The ids of the incompatible worker processes that the user has been warned of. */
  private readonly reported = new Set<string>();

  constructor(private readonly connection: Connection) {}

  /** Returns the compatible worker processes, sorted by name. Throws if there is none. */
  async find(signal?: AbortSignal, waitMs = FIRST_WAIT_MS): Promise<WorkerInfo[]> {
    const { connection } = this;
    const workers = new Map<string, WorkerInfo>();
    const compatible = (): WorkerInfo[] => [...workers.values()].filter((worker) => refusalOf(worker) === undefined);
    const inbox = newInbox();
    const unsubscribe = connection.subscribe<WorkerInfo>(inbox, (worker) => workers.set(worker.id, worker));
    const query = async (): Promise<void> => {
      connection.publish(SUBJECT, ownVersion(), inbox);
      const refusal = await Promise.race([sleep(QUERY_MS, undefined, { signal }), connection.refusal]);
      if (refusal !== undefined) throw refusal;
    };
    try {
      let queries = 0;
      for (; queries * QUERY_MS < waitMs && compatible().length === 0; queries++) await query();
      for (let left = compatible().length > 0 ? Math.min(queries, MOST_FURTHER_QUERIES) : 1; left > 0; left--) {
        await query();
      }
    } finally {
      unsubscribe();
    }
    if (compatible().length > 0) {
      for (const worker of workers.values()) this.warnIfRefused(worker);
      return compatible().sort((one, other) => one.name.localeCompare(other.name));
    }
    if (!connection.isUp) throw connection.serverLostError();
    throw new ClusterError(
      [...workers.values()].map(refusalOf).join('\n') ||
        `No worker answers on the NATS server at ${connection.address}. Start one with "warpdevs worker --cluster URL"`,
    );
  }

  /**
   * Returns a function that sends another query, only in order to warn of incompatible worker processes. A sweep calls
   * it now and then, since processes may join it at any time.
   */
  watch(): () => void {
    const inbox = newInbox();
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

/**
 * Says why a worker process is incompatible, if it is. One that sends no fingerprint is refused for its other build.
 */
function refusalOf({ name, version, node, math = {} }: WorkerInfo): string | undefined {
  const functions = differingFunctions(OWN_MATH, math).join(', ');
  const reasons = [
    version !== ownVersion() && `it runs ${version}, and this is ${ownVersion()}`,
    functions !== '' && `its Node ${node} gives other results for ${functions} than Node ${process.versions.node} here`,
  ].filter((reason) => reason !== false);
  return reasons.length === 0 ? undefined : `The worker ${show(name)} is refused: ${reasons.join('; ')}.`;
}
