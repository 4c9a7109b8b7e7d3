import { CongestionWindow } from '../transport/congestion-window.js';

/** An allowance for the subjects of a request and for its acknowledgement. */
const OVERHEAD_BYTES = 200;

/** Starts JetStream requests in order, with as many in flight at a time as a congestion window allows. */
export class Pipeline {
  private readonly window = new CongestionWindow();
  private readonly waiting: (() => void)[] = [];
  private bytesInFlight = 0;

  /** Queues a request. `bytes` is the size of the request and its answer together. */
  run<Answer>(bytes: number, request: () => Promise<Answer>): Promise<Answer> {
    return new Promise((resolve) => {
      this.waiting.push(() => resolve(this.send(bytes + OVERHEAD_BYTES, request)));
      this.fillWindow();
    });
  }

  private fillWindow(): void {
    while (this.waiting.length > 0 && this.bytesInFlight < this.window.bytes) this.waiting.shift()?.();
  }

  private async send<Answer>(bytes: number, request: () => Promise<Answer>): Promise<Answer> {
    this.bytesInFlight += bytes;
    const acknowledge = this.window.measure(this.bytesInFlight);
    try {
      const answer = await request();
      acknowledge();
      return answer;
    } catch (error) {
      this.window.reset();
      throw error;
    } finally {
      this.bytesInFlight -= bytes;
      this.fillWindow();
    }
  }
}
