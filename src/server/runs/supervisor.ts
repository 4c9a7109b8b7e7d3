// The main thread of a run's process. It starts the thread that simulates, relays messages between that thread and the
// server, and kills the process if it takes too much memory or its heartbeat stops.
//
// Threads alone would not keep runs apart: a thread that runs out of memory can abort its whole process, and no limit
// on a thread counts typed arrays.
import { writeSync } from 'node:fs';
import { MessageChannel } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { messageOf } from '../../core/errors.js';
import type { FromSession, ToSession } from '../session/messages.js';
import type { ThreadInput } from '../session/thread.js';
import { memoryLimitMessage, type StartMessage } from './limits.js';

const CHECK_MS = 50;
/** The pipe from which the server reads why the process has ended. */
const EXIT_REASON_FD = 4;

/** Reports the reason and kills the process. Only a signal is sure to end threads that never yield. */
function die(reason: string): void {
  try {
    writeSync(EXIT_REASON_FD, reason);
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}

function supervise({ assignment, thread, memoryMegabytes, stallSeconds }: StartMessage): void {
  const { port1: port, port2 } = new MessageChannel();
  const heartbeat = new Int32Array(new SharedArrayBuffer(4));
  const pool = new Piscina<ThreadInput, void>({
    filename: thread,
    minThreads: 1,
    maxThreads: 1,
    atomics: 'disabled',
    recordTiming: false,
    resourceLimits: { maxOldGenerationSizeMb: memoryMegabytes },
  });
  const fail = (error: unknown): void => {
    const isMemory = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY';
    die(isMemory ? memoryLimitMessage(memoryMegabytes) : `The model ended its thread: ${messageOf(error)}`);
  };
  pool
    .on('error', fail)
    .run({ assignment, port: port2, heartbeat }, { transferList: [port2] })
    .catch(fail);
  port.on('message', (message: FromSession) => process.send?.(message));
  process.on('message', (message: ToSession) => port.postMessage(message));
  // This counts checks and not seconds, so that a machine that has slept does not take its sleep for a loop.
  let lastHeartbeat = 0;
  let quietChecks = 0;
  setInterval(() => {
    if (process.memoryUsage.rss() > 1e6 * memoryMegabytes) die(memoryLimitMessage(memoryMegabytes));
    const latest = Atomics.load(heartbeat, 0);
    quietChecks = latest === lastHeartbeat ? quietChecks + 1 : 0;
    lastHeartbeat = latest;
    if (quietChecks * CHECK_MS <= 1000 * stallSeconds) return;
    die(`The model has not come back for ${stallSeconds} s, so it is taken to loop. The server's limit is --stall`);
  }, CHECK_MS);
}

process.once('message', supervise);
process.on('disconnect', () => die('The server is gone'));
// Ctrl-C reaches the whole process group, and only the server should act on it.
process.on('SIGINT', () => undefined);
