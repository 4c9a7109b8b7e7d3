import { CongestionWindow } from '../transport/congestion-window.js';

/** For the subjects, and the reply. */
const OVERHEAD_BYTES = 200;

/** Sends requests in order, with as many under way at a time as a congestion window allows. */
export class Pipeline {
  private readonly window = new CongestionWindow();
  private readonly waiting: (() => void)[] = [];
  private bytesInFlight = 0;

  /** `bytes` are those of the request and of its answer. */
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
    const acknowledge = this.window.measure((this.bytesInFlight += bytes));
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
