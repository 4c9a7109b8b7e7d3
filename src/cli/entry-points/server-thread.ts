// The thread of each run of `warpdevs serve`. The run has its process to itself, so that is tuned as for `warpdevs
// run`.
import { runThread, type ThreadInput } from '../../server/session/thread.js';
import { tuneForEventLoop, tuneForThreads } from '../v8-tuning.js';

export default function serve(task: ThreadInput): Promise<void> {
  return runThread(task, { tuneForEventLoop, tuneForThreads });
}
