// What piscina runs for each run of `warpdevs serve`. The process is that run's alone, so it is tuned like `warpdevs run`.
import { runThread, type ThreadInput } from '../../server/session/thread.js';
import { tuneForEventLoop, tuneForThreads } from '../v8-tuning.js';

export default function serve(task: ThreadInput): Promise<void> {
  return runThread(task, { tuneForEventLoop, tuneForThreads });
}
