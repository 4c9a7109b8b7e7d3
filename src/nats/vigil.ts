import type { Connection } from './connection.js';
import { PATIENCES_TO_GIVE_UP } from './options.js';

export const BEAT_MS = 200;

/**
 * Tells how long others have been silent. It counts its own beats, and only those with a server, so that nobody is blamed
 * for the time in which this process was frozen or cut off, or in which their words were held up on its own line.
 */
export class Vigil<Party> {
  private readonly silentMs = new Map<Party, number>();
  private cutOffMs = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(
    connection: Connection,
    private readonly patienceMs: number,
    onBeat: () => void,
  ) {
    this.timer = setInterval(() => {
      this.cutOffMs = connection.isUp ? 0 : this.cutOffMs + BEAT_MS;
      const listenedMs = connection.isDelayed ? 0 : BEAT_MS;
      for (const [party, ms] of this.silentMs) this.silentMs.set(party, connection.isUp ? ms + listenedMs : 0);
      onBeat();
    }, BEAT_MS);
  }

  /** Whether the server has been away for too long. */
  get isHopeless(): boolean {
    return this.cutOffMs > PATIENCES_TO_GIVE_UP * this.patienceMs;
  }

  hear(party: Party): void {
    this.silentMs.set(party, 0);
  }

  isSilent(party: Party, patiences = 1): boolean {
    return (this.silentMs.get(party) ?? 0) > patiences * this.patienceMs;
  }

  end(): void {
    clearInterval(this.timer);
  }
}
