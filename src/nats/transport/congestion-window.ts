// Heartbeats share a connection with large transfers, and wait behind whatever those have in flight. So every transfer
// keeps its bytes in flight to what the line carries in a little more than one round trip. As in TCP Vegas, the sign of too
// much is a round trip that takes longer than the shortest one.

const LEAST_BYTES = 16 << 10;
/** NATS cuts off a reader that is 64 MB behind. */
export const MOST_BYTES_IN_FLIGHT = 1 << 20;
/** What a transfer may add to the round trip. */
const QUEUEING_MS = 150;
/** Of a longer round trip, the rest is taken for the queue of another transfer. */
const MOST_LATENCY_MS = 800;

/** How many bytes a sender may have without an acknowledgement. */
export class CongestionWindow {
  bytes = LEAST_BYTES;
  private latencyMs = MOST_LATENCY_MS;

  /** Call it as something is sent. Returns what to call once that is acknowledged. */
  measure(bytesInFlight: number): () => void {
    const sentMs = performance.now();
    return () => {
      const roundTripMs = performance.now() - sentMs;
      this.latencyMs = Math.min(this.latencyMs, roundTripMs);
      const factor = Math.min(2, (this.latencyMs + QUEUEING_MS) / roundTripMs);
      const bytes = (factor < 1 ? Math.min : Math.max)(this.bytes, Math.floor(factor * bytesInFlight));
      this.bytes = Math.min(Math.max(bytes, LEAST_BYTES), MOST_BYTES_IN_FLIGHT);
    };
  }

  /** After a loss, since the line may now be another. */
  reset(): void {
    this.bytes = LEAST_BYTES;
  }
}
