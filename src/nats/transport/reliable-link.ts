import { CongestionWindow, MOST_BYTES_IN_FLIGHT } from './congestion-window.js';

const MOST_FRAGMENT_BYTES = 1 << 16;
/** So a window moves on before it runs empty, and no piece holds the line for long. */
const ACKNOWLEDGEMENTS_PER_WINDOW = 4;
/** For all of a frame but its piece. Each message also takes this much more of the stream, so that small ones weigh too. */
const HEADER_BYTES = 128;

/** Its numbers are places in a stream. Without a piece, `offset` is that of the next, which shows the loss of the last ones too. */
export type Frame = [received: number, hasGap: boolean, offset: number, ...Content];
type Content = [fragment?: Uint8Array, isLast?: boolean, wantsAck?: boolean];

export interface LinkCallbacks {
  /** Frames that arrive do so in order, but any may be lost. */
  transmit(frame: Frame): void;
  deliver(message: Uint8Array): void;
  /** It may change at any time, so a message is cut anew whenever it is sent. */
  mostFrameBytes(): number;
}

/** Carries messages of any size both ways between two parties: once, whole and in order. */
export class ReliableLink {
  /** The messages that are not wholly acknowledged. */
  private readonly pending: { readonly start: number; readonly bytes: Uint8Array }[] = [];
  /** So many of those are wholly sent. */
  private messagesSent = 0;
  // Places in the stream that goes out.
  private acknowledged = 0;
  private sent = 0;
  private written = 0;
  private received = 0;
  private readonly window = new CongestionWindow();
  /** The ends of the pieces that want an answer at once, which times their round trips. */
  private readonly timed: { readonly end: number; readonly acknowledge: () => void }[] = [];
  private latestTimed = 0;
  private readonly fragments: Uint8Array[] = [];
  /** Every frame behind a gap shows it, but one request to repeat is enough until the next beat. */
  private reportedGap = -1;

  constructor(private readonly callbacks: LinkCallbacks) {}

  /** Whether the sender should stop making messages. */
  get isFull(): boolean {
    return this.written - this.acknowledged >= MOST_BYTES_IN_FLIGHT;
  }

  /** Whether a message would have to wait. */
  get isBusy(): boolean {
    return this.written - this.acknowledged >= this.window.bytes;
  }

  /** The message must not change afterwards. */
  send(message: Uint8Array): void {
    this.pending.push({ start: this.written, bytes: message });
    this.written = offsetAfter(this.written, message, true);
    this.fillWindow();
  }

  /** A few times a second. */
  heartbeat(): void {
    this.reportedGap = -1;
    this.transmit(false, this.sent);
  }

  receive([received, hasGap, offset, fragment, isLast = false, wantsAck = false]: Frame): void {
    this.acknowledge(received, hasGap);
    if (offset > this.received && this.reportedGap !== this.received) {
      this.reportedGap = this.received;
      this.transmit(true, this.sent);
    }
    if (fragment === undefined || offset !== this.received) return;
    this.received = offsetAfter(offset, fragment, isLast);
    this.fragments.push(fragment);
    if (wantsAck) this.transmit(false, this.sent);
    if (!isLast) return;
    const fragments = this.fragments.splice(0);
    this.callbacks.deliver(fragments.length === 1 ? fragment : Buffer.concat(fragments));
  }

  private acknowledge(received: number, hasGap: boolean): void {
    if (received < this.acknowledged) return;
    const firstUnacknowledged = this.pending.findIndex(
      ({ start, bytes }) => offsetAfter(start, bytes, true) > received,
    );
    this.messagesSent -= this.pending.splice(0, firstUnacknowledged < 0 ? Infinity : firstUnacknowledged).length;
    this.acknowledged = received;
    while (this.timed.length > 0 && this.timed[0].end <= received) this.timed.shift()?.acknowledge();
    if (hasGap) this.window.reset();
    if (hasGap || this.sent < received) {
      [this.sent, this.latestTimed, this.messagesSent, this.timed.length] = [received, received, 0, 0];
    }
    this.fillWindow();
  }

  private fillWindow(): void {
    const stride = Math.floor(this.window.bytes / ACKNOWLEDGEMENTS_PER_WINDOW);
    while (this.sent < this.written && this.sent - this.acknowledged < this.window.bytes) {
      const { start, bytes } = this.pending[this.messagesSent];
      const offset = this.sent;
      const end =
        offset - start + Math.min(stride, MOST_FRAGMENT_BYTES, this.callbacks.mostFrameBytes() - HEADER_BYTES);
      const [fragment, isLast] = [bytes.subarray(offset - start, end), end >= bytes.length];
      this.sent = offsetAfter(offset, fragment, isLast);
      if (isLast) this.messagesSent++;
      const wantsAck = this.sent - this.latestTimed >= stride;
      if (wantsAck) {
        this.latestTimed = this.sent;
        this.timed.push({ end: this.sent, acknowledge: this.window.measure(this.sent - this.acknowledged) });
      }
      this.transmit(false, offset, fragment, isLast, wantsAck);
    }
  }

  private transmit(hasGap: boolean, offset: number, ...content: Content): void {
    this.callbacks.transmit([this.received, hasGap, offset, ...content]);
  }
}

function offsetAfter(offset: number, fragment: Uint8Array, isLast: boolean): number {
  return offset + fragment.length + (isLast ? HEADER_BYTES : 0);
}
