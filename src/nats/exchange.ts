import type { Connection } from './connection.js';
import { Link, type Frame } from './link.js';
import { Vigil } from './vigil.js';

/** The parties of one meeting are numbered from 0. */
export interface Meeting {
  /** No other has it, so nothing from another run, or from an earlier try of this one, gets in. */
  readonly id: string;
  readonly parties: number;
  readonly patienceMs: number;
}

export interface ExchangeListener {
  message(from: number, bytes: Uint8Array): void;
  /** A few times a second. */
  beat(): void;
  /** A link that was full has room again. */
  room?(): void;
  left(party: number): void;
}

/** One party's links to all others of a meeting. */
export class Exchange {
  readonly links: readonly Link[];
  readonly vigil: Vigil<number>;
  /** Those from whom anything has come. */
  readonly present = new Set<number>();
  private readonly others: readonly number[];
  private readonly unsubscribe: () => void;
  private hasLeft = false;

  constructor(
    private readonly connection: Connection,
    private readonly meeting: Meeting,
    private readonly self: number,
    private readonly listener: ExchangeListener,
  ) {
    this.links = Array.from({ length: meeting.parties }, (_, party) => {
      const subject = this.subjectOf(party);
      const ends = {
        transmit: (frame: Frame) => connection.publish(subject, [self, frame]),
        deliver: (bytes: Uint8Array) => listener.message(party, bytes),
        mostFrameBytes: () => connection.mostBytes,
      };
      return new Link(ends);
    });
    this.others = [...this.links.keys()].filter((party) => party !== self);
    this.vigil = new Vigil(connection, meeting.patienceMs, () => {
      this.greet();
      listener.beat();
    });
    for (const party of this.others) this.vigil.hear(party);
    this.unsubscribe = connection.subscribe<[number, Frame?]>(this.subjectOf(self), (envelope) =>
      this.receive(...envelope),
    );
    this.greet();
  }

  /**
   * If the farewell is lost, the others notice the silence. One who `lingers` repeats it to any that still speak, for as long
   * as the connection lasts.
   */
  leave({ lingers = false } = {}): void {
    this.hasLeft = true;
    this.vigil.end();
    if (!lingers) this.unsubscribe();
    for (const party of this.others) this.sayFarewell(party);
  }

  private sayFarewell(party: number): void {
    this.connection.publish(this.subjectOf(party), [this.self]);
  }

  private greet(): void {
    for (const party of this.others) this.links[party].beat();
  }

  private receive(from: number, frame?: Frame): void {
    if (frame === undefined) return this.listener.left(from);
    if (this.hasLeft) return this.sayFarewell(from);
    const link = this.links[from];
    const wasFull = link.isFull;
    this.vigil.hear(from);
    // It may have missed what was sent before it listened.
    if (!this.present.has(from)) link.beat();
    this.present.add(from);
    link.receive(frame);
    if (wasFull && !link.isFull) this.listener.room?.();
  }

  private subjectOf(party: number): string {
    return `warpdevs.run.${this.meeting.id}.${party}`;
  }
}
