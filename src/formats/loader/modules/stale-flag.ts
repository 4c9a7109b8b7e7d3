import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

const KEY = 'warpdevs has warned of stale output';

/**
 * Returns the flag that records whether the warning of an outdated JavaScript file has been given. Threads that start
 * after the first call share it, so that the process warns once.
 */
export function staleWarningFlag(): Int32Array {
  const flag = (getEnvironmentData(KEY) as Int32Array | undefined) ?? new Int32Array(new SharedArrayBuffer(4));
  setEnvironmentData(KEY, flag);
  return flag;
}
