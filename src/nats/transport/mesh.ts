import type { Connection } from '../connection.js';
import { HeartbeatMonitor } from '../heartbeat.js';
import { ReliableLink, type Frame } from './reliable-link.js';

/** What all peers of a mesh must agree on. The peers are numbered from 0. */
export interface MeshSpec {
  /**
   * It is part of the mesh's subjects, and is unique, so no message gets in from another run or from an earlier
   * attempt.
   */
  readonly id: string;
  readonly peerCount: number;
  /** The silence after which a peer counts as lost. */
  readonly timeoutMs: number;
}

/** The events of a mesh. */
export interface MeshListener {
  message(from: number, bytes: Uint8Array): void;
  /** Called a few times a second, which is the time to look for silent peers. */
  heartbeat(): void;
  /** Called when a link that was full has room again. */
  drained?(): void;
  /** Called when a peer says that it has left. */
  left(peer: number): void;
}

/**
 * One peer's part of a full mesh: a reliable link to each other peer, and a heartbeat monitor for them all. Each peer
 * listens on one subject. A message on it is `[sender, frame]`, or just `[sender]` if the sender has left.
 */
export class Mesh {
  /** The links, by the number of the peer. */
  readonly links: readonly ReliableLink[];
  readonly heartbeats: HeartbeatMonitor<number>;
  /** The peers from which a frame has arrived. */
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
   * Tells the other peers that this one has left. If that notice is lost, they will notice the silence. With `lingers`,
   * the notice is repeated to any peer that still sends frames, for as long as the connection lasts.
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
    // A peer that has just appeared may have missed the frames that were sent before it subscribed.
    if (!this.connected.has(from)) link.heartbeat();
    this.connected.add(from);
    link.receive(frame);
    if (wasFull && !link.isFull) this.listener.drained?.();
  }

  private subjectOf(peer: number): string {
    return `warpdevs.run.${this.meshSpec.id}.${peer}`;
  }
}
