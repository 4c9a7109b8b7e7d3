import { decodeValue, encodeValue } from '../../../core/copying/msgpack.js';
import { newInbox, type Connection } from '../../../nats/connection.js';
import { ReliableLink, type Frame } from '../../../nats/transport/reliable-link.js';
import { resultsSubjectOf, type Job, type JobRequest, type WorkerMessage, type WorkerStatus } from './protocol.js';

/** A worker process's reliable link to the submitter of a sweep. It carries outcomes and jobs of any size. */
export class SubmitterLink {
  private readonly inbox = newInbox();
  private readonly link: ReliableLink;
  /** The callbacks of the unanswered requests, oldest first. The submitter answers in the same order. */
  private readonly waiting: ((job: Job | null) => void)[] = [];
  private readonly unsubscribe: () => void;

  constructor(
    private readonly connection: Connection,
    private readonly sweep: string,
    onFrame: () => void,
  ) {
    this.link = new ReliableLink({
      transmit: (frame) => this.publish({ frame }),
      deliver: (bytes) => this.waiting.shift()?.(decodeValue(new Uint8Array(bytes)) as Job | null),
      mostFrameBytes: () => connection.maxPayloadBytes,
    });
    this.unsubscribe = connection.subscribe<Frame>(this.inbox, (frame) => {
      onFrame();
      this.link.receive(frame);
    });
  }

  ask(request: JobRequest): Promise<Job | null> {
    this.link.send(encodeValue(request));
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  /** Publishes the status outside the reliable link. It may be lost, but the next heartbeat repeats it. */
  sendStatus(status: WorkerStatus): void {
    this.publish({ status });
  }

  heartbeat(): void {
    this.link.heartbeat();
  }

  /** Stops listening, and resolves the unanswered requests with null. */
  close(): void {
    this.unsubscribe();
    for (const resolve of this.waiting.splice(0)) resolve(null);
  }

  private publish(message: WorkerMessage): void {
    this.connection.publish(resultsSubjectOf(this.sweep), message, this.inbox);
  }
}
