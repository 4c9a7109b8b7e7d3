// A failure detector based on heartbeats: a peer counts as lost once it has been silent for the timeout.
//
// Silence is counted in this process's own timer ticks, and not by the wall clock. A tick counts only while the
// connection is up and its pings are answered. So a peer is never blamed for time in which this process was frozen or
// disconnected, or in which the peer's messages were queued on this process's own line.
import type { Connection } from './connection.js';
import { TIMEOUTS_TO_GIVE_UP } from './options.js';

export const HEARTBEAT_MS = 200;

/** Keeps the length of each peer's silence, and calls `onHeartbeat` every `HEARTBEAT_MS` until it is stopped. */
export class HeartbeatMonitor<Peer> {
  private readonly silentMs = new Map<Peer, number>();
  private disconnectedMs = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(
    connection: Connection,
    private readonly timeoutMs: number,
    onHeartbeat: () => void,
  ) {
    this.timer = setInterval(() => {
      this.disconnectedMs = connection.isUp ? 0 : this.disconnectedMs + HEARTBEAT_MS;
      const listenedMs = connection.isDelayed ? 0 : HEARTBEAT_MS;
      for (const [peer, ms] of this.silentMs) this.silentMs.set(peer, connection.isUp ? ms + listenedMs : 0);
      onHeartbeat();
    }, HEARTBEAT_MS);
  }

  /** Whether the server has been away for so long that this process should give up. */
  get isServerLost(): boolean {
    return this.disconnectedMs > TIMEOUTS_TO_GIVE_UP * this.timeoutMs;
  }

  /** Notes a sign of life. A peer is monitored from the first such call on. */
  heardFrom(peer: Peer): void {
    this.silentMs.set(peer, 0);
  }

  /** Whether the peer has been silent for longer than this number of timeouts. */
  isSilent(peer: Peer, timeouts = 1): boolean {
    return (this.silentMs.get(peer) ?? 0) > timeouts * this.timeoutMs;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
