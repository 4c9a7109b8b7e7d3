/** Asking for the processor time costs a system call, so it is done only this often. */
const MS_BETWEEN_CHECKS = 0.1;

/** What all threads of this process have used. */
export function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** A clock in milliseconds that is as fine as the wall clock, but stands still while other processes have the processor. */
export function processorClock(wallMs = () => performance.now(), usedMs = processorMs): () => number {
  // Windows counts processor time in ticks of 16 ms, which would make most transitions look like waiting.
  if (process.platform === 'win32') return wallMs;
  let [usedAtCheck, checkedAt] = [usedMs(), wallMs()];
  let readAt = checkedAt;
  let skipped = 0;
  return () => {
    const [before, now] = [readAt, wallMs()];
    readAt = now;
    if (now - checkedAt >= MS_BETWEEN_CHECKS) {
      const used = usedMs();
      // A long wait lies after the reading before, or that would have made the check.
      const waited = Math.min(now - before, Math.max(0, now - checkedAt - (used - usedAtCheck)));
      [usedAtCheck, checkedAt] = [usedMs(), wallMs()];
      readAt = checkedAt;
      skipped += waited + (checkedAt - now);
    }
    return readAt - skipped;
  };
}
