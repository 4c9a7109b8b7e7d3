import { JobProcess } from './job-process.js';

/** A worker's hands. Starting one takes about half a second, so a set waits for the next sweep. */
export class JobProcessPool {
  private waiting: JobProcess[] | undefined;
  private isClosed = false;

  constructor(
    private readonly program: URL,
    private readonly cores: number,
  ) {
    this.waiting = this.startHands();
  }

  /** One for each core. */
  take(): JobProcess[] {
    const hands = this.waiting ?? this.startHands();
    this.waiting = undefined;
    return hands;
  }

  /** No other sweep gets them, since a model may have left anything behind. */
  async release(hands: readonly JobProcess[]): Promise<void> {
    await Promise.all(hands.map((hand) => hand.drop()));
    if (!this.isClosed) this.waiting ??= this.startHands();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.release(this.waiting ?? []);
  }

  private startHands(): JobProcess[] {
    return Array.from({ length: this.cores }, () => new JobProcess(this.program));
  }
}
