import { randomUUID } from 'node:crypto';
import { decodeValue, encodeValue } from '../../core/copying/msgpack.js';
import type { Connection } from '../../nats/connection.js';
import { Link, type Frame } from '../../nats/link.js';
import { subjectOfWords, type Job, type Request, type Status, type Word } from './protocol.js';

/** A worker's link to the submitter of a sweep. Outcomes and jobs of any size cross it at the pace of the line. */
export class SubmitterLink {
  private readonly inbox = `warpdevs.inbox.${randomUUID()}`;
  private readonly link: Link;
  /** In the order of their requests. */
  private readonly waiting: ((job: Job | null) => void)[] = [];
  private readonly unsubscribe: () => void;

  constructor(
    private readonly connection: Connection,
    private readonly sweep: string,
    onFrame: () => void,
  ) {
    this.link = new Link({
      transmit: (frame) => this.publish({ frame }),
      deliver: (bytes) => this.waiting.shift()?.(decodeValue(new Uint8Array(bytes)) as Job | null),
      mostFrameBytes: () => connection.mostBytes,
    });
    this.unsubscribe = connection.subscribe<Frame>(this.inbox, (frame) => {
      onFrame();
      this.link.receive(frame);
    });
  }

  ask(request: Request): Promise<Job | null> {
    this.link.send(encodeValue(request).slice());
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  /** It may be lost. */
  tell(status: Status): void {
    this.publish({ status });
  }

  beat(): void {
    this.link.beat();
  }

  /** Requests that are open get null. */
  close(): void {
    this.unsubscribe();
    for (const resolve of this.waiting.splice(0)) resolve(null);
  }

  private publish(word: Word): void {
    this.connection.publish(subjectOfWords(this.sweep), word, this.inbox);
  }
}
