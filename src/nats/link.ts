/** A sender stops at this many bytes without an acknowledgement. NATS cuts off a reader that is 64 MB behind. */
const WINDOW_BYTES = 1 << 20;
const MOST_PIECE_BYTES = 1 << 16;
const BYTES_PER_ACKNOWLEDGEMENT = WINDOW_BYTES / 4;
/** For all of a frame but its piece. */
const HEADER_BYTES = 64;

/** Without a piece, its number is that of the next one, which shows the loss of the last ones too. */
export type Frame = [received: number, hasGap: boolean, number: number, piece?: Uint8Array, isLast?: boolean];

export interface LinkEnds {
  /** Frames that arrive do so in order, but any may be lost. */
  transmit(frame: Frame): void;
  deliver(message: Uint8Array): void;
}

/** Carries messages of any size both ways between two parties: once, whole and in order. */
export class Link {
  /** The pieces from number `acknowledged` on. */
  private readonly pending: { readonly bytes: Uint8Array; readonly isLast: boolean }[] = [];
  private acknowledged = 0;
  private sent = 0;
  private pendingBytes = 0;
  private bytesInFlight = 0;
  private received = 0;
  private bytesToAcknowledge = 0;
  private readonly parts: Uint8Array[] = [];
  /** Every frame behind a gap shows it, but one request to repeat is enough until the next beat. */
  private reportedGap = -1;

  constructor(
    private readonly ends: LinkEnds,
    private readonly mostFrameBytes: number,
  ) {}

  /** Whether a message would have to wait. */
  get isFull(): boolean {
    return this.pendingBytes >= WINDOW_BYTES;
  }

  /** The message must not change afterwards. */
  send(message: Uint8Array): void {
    const size = Math.min(MOST_PIECE_BYTES, this.mostFrameBytes - HEADER_BYTES);
    for (let at = 0; at < message.length; at += size) {
      const bytes = message.subarray(at, at + size);
      this.pending.push({ bytes, isLast: at + size >= message.length });
      this.pendingBytes += weightOf(bytes);
    }
    this.fillWindow();
  }

  /** A few times a second. */
  beat(): void {
    this.reportedGap = -1;
    this.transmit(false, this.sent);
  }

  receive([received, hasGap, number, piece, isLast]: Frame): void {
    this.acknowledge(received, hasGap);
    if (number > this.received && this.reportedGap !== this.received) {
      this.reportedGap = this.received;
      this.transmit(true, this.sent);
    }
    if (piece === undefined || number !== this.received) return;
    this.received++;
    this.parts.push(piece);
    if ((this.bytesToAcknowledge += weightOf(piece)) >= BYTES_PER_ACKNOWLEDGEMENT) this.transmit(false, this.sent);
    if (isLast !== true) return;
    const parts = this.parts.splice(0);
    this.ends.deliver(parts.length === 1 ? piece : Buffer.concat(parts));
  }

  private acknowledge(received: number, hasGap: boolean): void {
    if (received < this.acknowledged) return;
    for (const { bytes } of this.pending.splice(0, received - this.acknowledged)) {
      this.pendingBytes -= weightOf(bytes);
      this.bytesInFlight -= weightOf(bytes);
    }
    this.acknowledged = received;
    if (hasGap || this.sent < received) [this.sent, this.bytesInFlight] = [received, 0];
    this.fillWindow();
  }

  private fillWindow(): void {
    while (this.sent - this.acknowledged < this.pending.length && this.bytesInFlight < WINDOW_BYTES) {
      const { bytes, isLast } = this.pending[this.sent - this.acknowledged];
      this.bytesInFlight += weightOf(bytes);
      this.transmit(false, this.sent++, bytes, isLast);
    }
  }

  private transmit(hasGap: boolean, number: number, ...content: [Uint8Array?, boolean?]): void {
    this.bytesToAcknowledge = 0;
    this.ends.transmit([this.received, hasGap, number, ...content]);
  }
}

function weightOf(piece: Uint8Array): number {
  return HEADER_BYTES + piece.length;
}
