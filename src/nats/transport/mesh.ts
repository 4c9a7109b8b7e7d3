import type { Connection } from '../connection.js';
import { HeartbeatMonitor } from '../heartbeat.js';
import { ReliableLink, type Frame } from './reliable-link.js';

/** The parties of one meeting are numbered from 0. */
export interface MeshSpec {
  /** No other has it, so nothing from another run, or from an earlier try of this one, gets in. */
  readonly id: string;
  readonly peerCount: number;
  readonly timeoutMs: number;
}

export interface MeshListener {
  message(from: number, bytes: Uint8Array): void;
  /** A few times a second. */
  heartbeat(): void;
  /** A link that was full has room again. */
  drained?(): void;
  left(peer: number): void;
}

/** One party's links to all others of a meeting. */
export class Mesh {
  readonly links: readonly ReliableLink[];
  readonly heartbeats: HeartbeatMonitor<number>;
  /** Those from whom anything has come. */
  readonly connected = new Set<number>();
  private readonly others: readonly number[];
  private readonly unsubscribe: () => void;
  private hasLeft = false;

  constructor(
    private readonly connection: Connection,
    private readonly meshSpec: MeshSpec,
    private readonly self: number,
    private readonly listener: MeshListener,
  ) {
    this.links = Array.from({ length: meshSpec.peerCount }, (_, peer) => {
      const subject = this.subjectOf(peer);
      const callbacks = {
        transmit: (frame: Frame) => connection.publish(subject, [self, frame]),
        deliver: (bytes: Uint8Array) => listener.message(peer, bytes),
        mostFrameBytes: () => connection.maxPayloadBytes,
      };
      return new ReliableLink(callbacks);
    });
    this.others = [...this.links.keys()].filter((peer) => peer !== self);
    this.heartbeats = new HeartbeatMonitor(connection, meshSpec.timeoutMs, () => {
      this.sendHeartbeats();
      listener.heartbeat();
    });
    for (const peer of this.others) this.heartbeats.heardFrom(peer);
    this.unsubscribe = connection.subscribe<[number, Frame?]>(this.subjectOf(self), (envelope) =>
      this.receive(...envelope),
    );
    this.sendHeartbeats();
  }

  /**
   * If the farewell is lost, the others notice the silence. One who `lingers` repeats it to any that still speak, for as long
   * as the connection lasts.
   */
  leave({ lingers = false } = {}): void {
    this.hasLeft = true;
    this.heartbeats.stop();
    if (!lingers) this.unsubscribe();
    for (const peer of this.others) this.sendLeaveNotice(peer);
  }

  private sendLeaveNotice(peer: number): void {
    this.connection.publish(this.subjectOf(peer), [this.self]);
  }

  private sendHeartbeats(): void {
    for (const peer of this.others) this.links[peer].heartbeat();
  }

  private receive(from: number, frame?: Frame): void {
    if (frame === undefined) return this.listener.left(from);
    if (this.hasLeft) return this.sendLeaveNotice(from);
    const link = this.links[from];
    const wasFull = link.isFull;
    this.heartbeats.heardFrom(from);
    // It may have missed what was sent before it listened.
    if (!this.connected.has(from)) link.heartbeat();
    this.connected.add(from);
    link.receive(frame);
    if (wasFull && !link.isFull) this.listener.drained?.();
  }

  private subjectOf(peer: number): string {
    return `warpdevs.run.${this.meshSpec.id}.${peer}`;
  }
}
