/** A wall clock that jumps to whatever is waited for. A test may move it too. */
export function fakeClock() {
  const clock = {
    ms: 0,
    nowMs: () => clock.ms,
    schedule(callback, delayMs) {
      const dueMs = clock.ms + delayMs;
      const timer = setImmediate(() => {
        clock.ms = Math.max(clock.ms, dueMs);
        callback();
      });
      return () => clearImmediate(timer);
    },
  };
  return clock;
}
