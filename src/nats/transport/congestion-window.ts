// Delay-based congestion control, after TCP Vegas (Brakmo and Peterson). Heartbeats share a connection with large
// transfers, and wait behind whatever those have in flight. So each transfer limits its bytes in flight to what the
// line carries in the shortest round trip seen so far, plus `QUEUEING_MS`. A longer round trip shows that a queue is
// building up, and shrinks the window in proportion. A shorter one lets it grow, to at most twice the bytes that were
// in flight. The window always stays between `LEAST_BYTES` and `MOST_BYTES_IN_FLIGHT`.

const LEAST_BYTES = 16 << 10;
/** This is far below the 64 MB of backlog at which a NATS server disconnects a slow reader. */
export const MOST_BYTES_IN_FLIGHT = 1 << 20;
/** The delay that one transfer may add to the round trip. */
const QUEUEING_MS = 150;
/**
 * The highest latency that is believed. The rest of a longer round trip is put down to the queue of another transfer.
 */
const MOST_LATENCY_MS = 800;

/** Says how many unacknowledged bytes a sender may have. */
export class CongestionWindow {
  bytes = LEAST_BYTES;
  private latencyMs = MOST_LATENCY_MS;

  /** Starts timing a round trip. Call it on sending, and call the function that it returns on the acknowledgement. */
  measure(bytesInFlight: number): () => void {
    const sentMs = performance.now();
    return () => {
      const roundTripMs = performance.now() - sentMs;
      this.latencyMs = Math.min(this.latencyMs, roundTripMs);
      const factor = Math.min(2, (this.latencyMs + QUEUEING_MS) / roundTripMs);
      const target = Math.floor(factor * bytesInFlight);
      // A slow round trip never grows the window, and a quick one never shrinks it.
      const bytes = factor < 1 ? Math.min(this.bytes, target) : Math.max(this.bytes, target);
      this.bytes = Math.min(Math.max(bytes, LEAST_BYTES), MOST_BYTES_IN_FLIGHT);
    };
  }

  /** Starts again from the smallest window. This follows a loss, after which the route may be a different one. */
  reset(): void {
    this.bytes = LEAST_BYTES;
  }
}
