// Its subject and its answer are the same in every version, so that any two can tell that they differ.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ClusterError, show } from '../model/errors.js';
import { warn, type Connection } from './connection.js';
import { ownVersion } from './version.js';

const SUBJECT = 'warpdevs.roll-call';
/** A call lasts this long, and one more follows the first answer, for those who are slower. */
const CALL_MS = 150;
const FIRST_WAIT_MS = 3000;

/** What a worker process says of itself. */
export interface Offer {
  readonly id: string;
  /** For people. */
  readonly name: string;
  readonly version: string;
  readonly cores: number;
  /** The threads that it has at work. */
  readonly busy: number;
}

export function answerRollCalls(connection: Connection, offer: () => Offer): () => void {
  return connection.subscribe(SUBJECT, (_, reply) => reply !== undefined && connection.publish(reply, offer()));
}

/** At least one, by name. Those of another version are left out. */
export async function callRoll(connection: Connection, signal?: AbortSignal, waitMs = FIRST_WAIT_MS): Promise<Offer[]> {
  const offers = new Map<string, Offer>();
  const fitting = (): Offer[] => [...offers.values()].filter(({ version }) => version === ownVersion());
  const inbox = `warpdevs.inbox.${randomUUID()}`;
  const unsubscribe = connection.subscribe<Offer>(inbox, (offer) => offers.set(offer.id, offer));
  const call = async (): Promise<void> => {
    connection.publish(SUBJECT, ownVersion(), inbox);
    const refusal = await Promise.race([sleep(CALL_MS, undefined, { signal }), connection.refusal]);
    if (refusal !== undefined) throw refusal;
  };
  try {
    for (let waitedMs = 0; waitedMs < waitMs && fitting().length === 0; waitedMs += CALL_MS) await call();
    await call();
  } finally {
    unsubscribe();
  }
  const refusals = [...offers.values()]
    .filter(({ version }) => version !== ownVersion())
    .map(
      ({ name, version }) => `The worker ${show(name)} is refused: it runs ${version}, and this is ${ownVersion()}.`,
    );
  if (fitting().length > 0) {
    refusals.forEach(warn);
    return fitting().sort((one, other) => one.name.localeCompare(other.name));
  }
  if (!connection.isUp) throw new ClusterError(`The NATS server at ${connection.place} has not come back`);
  throw new ClusterError(
    refusals.join('\n') ||
      `No worker answers on the NATS server at ${connection.place}. Start one with "warpdevs worker --cluster URL"`,
  );
}
