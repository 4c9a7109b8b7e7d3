import type { Connection } from './connection.js';
import { TIMEOUTS_TO_GIVE_UP } from './options.js';

export const HEARTBEAT_MS = 200;

/**
 * Tells how long others have been silent. It counts its own beats, and only those with a server, so that nobody is blamed
 * for the time in which this process was frozen or cut off, or in which their words were held up on its own line.
 */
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

  /** Whether the server has been away for too long. */
  get isServerLost(): boolean {
    return this.disconnectedMs > TIMEOUTS_TO_GIVE_UP * this.timeoutMs;
  }

  heardFrom(peer: Peer): void {
    this.silentMs.set(peer, 0);
  }

  isSilent(peer: Peer, timeouts = 1): boolean {
    return (this.silentMs.get(peer) ?? 0) > timeouts * this.timeoutMs;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
