import { print, type Printed } from '../../files/writing/printing.js';
import { LONGEST_HOLD_MS } from '../sync/pausing.js';
import { MachineLost } from './cluster-threads.js';

/** Holds what a model prints until its call is over, since a call that is cut off is made again, and prints again. */
export class HeldOutput {
  /** It is set during a replay, whose output has been printed before. */
  isMuted = false;
  /** A list for each call that is under way. Threads serve calls in order, so new output belongs to the first. */
  private readonly held: Printed[][] = [];
  /** The output of the latest call that was cut off, until another call has ended. */
  private interrupted: Printed[] = [];
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(private readonly endSegment: () => void) {}

  take(printed: Printed): void {
    if (this.isMuted) return;
    if (this.held.length === 0) return print(printed);
    this.held[0].push(printed);
    this.timer ??= setTimeout(this.endSegment, LONGEST_HOLD_MS);
  }

  async during<Outcome>(call: () => Promise<Outcome>): Promise<Outcome> {
    const texts: Printed[] = [];
    let isCutOff = false;
    this.held.push(texts);
    try {
      return await call();
    } catch (error) {
      isCutOff = error instanceof MachineLost;
      throw error;
    } finally {
      this.held.splice(this.held.indexOf(texts), 1);
      clearTimeout(this.timer);
      this.timer = undefined;
      this.interrupted = isCutOff ? texts : [];
      if (!isCutOff) texts.forEach(print);
    }
  }

  /** For a run that ends before it could repeat its call. The output may well tell why it ends. */
  printInterrupted(): void {
    this.interrupted.splice(0).forEach(print);
  }
}
