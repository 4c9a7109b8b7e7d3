import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

const KEY = 'warpdevs has warned of stale output';

/** It is shared with the threads that start after the first call, so that they give one warning between them. */
export function staleWarningFlag(): Int32Array {
  const flag = (getEnvironmentData(KEY) as Int32Array | undefined) ?? new Int32Array(new SharedArrayBuffer(4));
  setEnvironmentData(KEY, flag);
  return flag;
}
