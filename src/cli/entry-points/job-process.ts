// The process of a `Hand`. Replications run on a thread, as in a sweep on one machine, so this one can see its worker go.
import type { Replication } from '../../experiments/sweeps/replication.js';
import { ThreadRunner } from '../../experiments/sweeps/thread-runner.js';
import { tuneForEventLoop, tuneForOneCore } from '../v8-tuning.js';

// Ctrl-C reaches the whole group, but the worker must first hand its jobs back.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
// The worker serves on when the reader of its log has left.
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
