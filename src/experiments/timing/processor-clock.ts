/** Reading the processor time costs a system call, so it is done at most this often. */
const MS_BETWEEN_CHECKS = 0.1;

/** The processor time that all threads of this process have used. */
export function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/**
 * Returns a clock in milliseconds that is as fine as the wall clock, but stands still while other processes have the
 * processor. It reads the wall clock, and subtracts the time in which this process used no processor time.
 */
export function processorClock(wallMs = () => performance.now(), usedMs = processorMs): () => number {
  // Windows counts processor time in ticks of 16 ms, which would make most transitions look like waiting.
  if (process.platform === 'win32') return wallMs;
  let usedAtCheck = usedMs();
  let checkedAt = wallMs();
  let readAt = checkedAt;
  let skipped = 0;
  return () => {
    const before = readAt;
    const now = wallMs();
    readAt = now;
    if (now - checkedAt >= MS_BETWEEN_CHECKS) {
      const used = usedMs();
      // A long wait can only lie after the previous reading, since otherwise that reading would have made this check.
      const waited = Math.min(now - before, Math.max(0, now - checkedAt - (used - usedAtCheck)));
      usedAtCheck = usedMs();
      checkedAt = wallMs();
      readAt = checkedAt;
      skipped += waited + (checkedAt - now);
    }
    return readAt - skipped;
  };
}
