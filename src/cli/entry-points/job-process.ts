// The child process in which `warpdevs worker` runs the replications of a sweep, one at a time. They run on a second
// thread, as in a sweep on one machine, so that the main thread is free to notice when the parent has gone.
import type { Replication } from '../../experiments/sweeps/replication.js';
import { ThreadRunner } from '../../experiments/sweeps/thread-runner.js';
import { tuneForEventLoop, tuneForOneCore } from '../v8-tuning.js';

// Ctrl-C reaches the whole process group, but the parent must hand its jobs back before this process ends.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
// The work goes on even if the reader of the log has left.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.on('disconnect', () => process.exit());
if (!process.connected) process.exit();

tuneForOneCore();
tuneForEventLoop();
const pool = new ThreadRunner(1);
pool.prepare();
process.on('message', (replication: Replication) => {
  void pool.run(replication).then((outcome) => process.send?.(outcome, () => undefined));
});
