// A reliable channel between two processes, over a transport that keeps frames in order but may lose them. Every
// message is delivered exactly once, whole and in order, whatever its size.
//
// The protocol is go-back-N with cumulative acknowledgements. As in TCP, the messages of each direction form one stream
// of bytes, and frames are numbered by their offsets in it. The receiver accepts only the fragment that comes next. If
// a frame starts beyond that, it reports a gap, and the sender goes back to the acknowledged offset. There is no
// retransmission timer: heartbeat frames carry the sender's offset, and so reveal the loss of the last fragments.
//
// Invariant: `acknowledged <= sent <= written`, and a message is kept until the whole of it is acknowledged.
import { CongestionWindow, MOST_BYTES_IN_FLIGHT } from './congestion-window.js';

const MOST_FRAGMENT_BYTES = 1 << 16;
/**
 * With several acknowledgements, the window moves on before it is used up, and no fragment occupies the line for long.
 */
const ACKNOWLEDGEMENTS_PER_WINDOW = 4;
/**
 * The room that a frame needs besides its fragment. Each message also advances the stream by this much beyond its
 * length, so that many small messages fill the window too.
 */
const HEADER_BYTES = 128;

/**
 * What goes over the transport. `received` acknowledges the opposite stream up to that offset, and `hasGap` asks for
 * the rest again. `offset` is where the fragment starts, or in a frame without one, where the next fragment will start.
 */
export type Frame = [received: number, hasGap: boolean, offset: number, ...Content];
type Content = [fragment?: Uint8Array, isLast?: boolean, wantsAck?: boolean];

/** What a link needs from its owner. */
export interface LinkCallbacks {
  /** Sends a frame to the other end. Frames may be lost, but must not be reordered. */
  transmit(frame: Frame): void;
  /** Takes a complete message from the other end. */
  deliver(message: Uint8Array): void;
  /**
   * The limit on the size of a frame. It may change at any time, so a message is cut up again for each retransmission.
   */
  mostFrameBytes(): number;
}

/** One end of a reliable channel, which both sends and receives. */
export class ReliableLink {
  /** The outgoing messages that are not wholly acknowledged, with their offsets in the stream. */
  private readonly pending: { readonly start: number; readonly bytes: Uint8Array }[] = [];
  /** How many of the pending messages have been sent in full. */
  private messagesSent = 0;
  // Offsets in the outgoing stream, up to which it has been acknowledged, transmitted, and filled by `send`.
  private acknowledged = 0;
  private sent = 0;
  private written = 0;
  /** The offset in the incoming stream up to which everything has arrived. */
  private received = 0;
  private readonly window = new CongestionWindow();
  /**
   * The end offsets of the fragments that asked for an immediate acknowledgement, so that their round trips are timed.
   */
  private readonly timed: { readonly end: number; readonly acknowledge: () => void }[] = [];
  private latestTimed = 0;
  /** The fragments so far of the incoming message. */
  private readonly fragments: Uint8Array[] = [];
  /**
   * The offset of the gap last reported. Every later frame shows the same gap, but one report for each heartbeat is
   * enough.
   */
  private reportedGap = -1;

  constructor(private readonly callbacks: LinkCallbacks) {}

  /** Whether so much is unacknowledged that the owner should stop producing messages. */
  get isFull(): boolean {
    return this.written - this.acknowledged >= MOST_BYTES_IN_FLIGHT;
  }

  /** Whether a new message would have to wait for room in the congestion window. */
  get isBusy(): boolean {
    return this.written - this.acknowledged >= this.window.bytes;
  }

  /** Queues a message. It is not copied, so the caller must not change it afterwards. */
  send(message: Uint8Array): void {
    this.pending.push({ start: this.written, bytes: message });
    this.written = offsetAfter(this.written, message, true);
    this.fillWindow();
  }

  /** Tells the other end both offsets. The owner must call this a few times a second, or a loss may go unnoticed. */
  heartbeat(): void {
    this.reportedGap = -1;
    this.transmit(false, this.sent);
  }

  /** Takes a frame from the other end. */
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

  /** Frees what the other end has received, and goes back to that offset if it reports a gap. */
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
      this.sent = received;
      this.latestTimed = received;
      this.messagesSent = 0;
      this.timed.length = 0;
    }
    this.fillWindow();
  }

  /** Transmits fragments until the congestion window is full or nothing is left. */
  private fillWindow(): void {
    const stride = Math.floor(this.window.bytes / ACKNOWLEDGEMENTS_PER_WINDOW);
    while (this.sent < this.written && this.sent - this.acknowledged < this.window.bytes) {
      const { start, bytes } = this.pending[this.messagesSent];
      const offset = this.sent;
      const end =
        offset - start + Math.min(stride, MOST_FRAGMENT_BYTES, this.callbacks.mostFrameBytes() - HEADER_BYTES);
      const fragment = bytes.subarray(offset - start, end);
      const isLast = end >= bytes.length;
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
