// Attributes asynchronous errors to the replication that caused them. A run may leave behind a promise or a timer that
// fails later, and Node would then end the thread in the middle of another run. So each run has an asynchronous
// context, through which such an error is traced back to it, and each run waits briefly for the work that it has
// started.
import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { messageOf, ModelError } from '../../../core/errors.js';

/**
 * The longest that a run waits for its timers and file operations. A timer with a longer delay is not waited for at
 * all.
 */
const SETTLING_MS = 1000;

interface Run {
  /** The first asynchronous error of the run. */
  error?: ModelError;
  /** The run's timers and file operations that have neither called back nor been cleared, by their asynchronous id. */
  readonly pending: Map<number, { hasRef(): boolean }>;
}

const context = new AsyncLocalStorage<Run>();
let current: Run | undefined;
/**
 * The run to which the latest callback belongs. Node 22 may leave a callback's context before it reports what was
 * thrown.
 */
let entered: Run | undefined;
let isListening = false;

/**
 * Runs `action`, and fails with the first error that it throws or leaves behind. A thread may have only one call under
 * way.
 */
export async function withLateErrors<Result>(action: () => Promise<Result>): Promise<Result> {
  if (!isListening) listen();
  const run: Run = (current = { pending: new Map() });
  try {
    const result = await context.run(run, action).finally(() => settle(run));
    if (run.error !== undefined) throw run.error;
    return result;
  } finally {
    current = undefined;
  }
}

/** Waits until the run has no pending work, has failed, or has used up `SETTLING_MS`. */
async function settle(run: Run): Promise<void> {
  const deadline = performance.now() + SETTLING_MS;
  const isBusy = (): boolean =>
    [...run.pending.values()].some((resource) => resource.hasRef()) ||
    process.getActiveResourcesInfo().some((type) => /^(FSReq|CloseReq)/.test(type));
  // Node reports unhandled rejections and cleared timers between two turns of its event loop.
  await setImmediate();
  while (run.error === undefined && isBusy() && performance.now() < deadline) await setTimeout(1);
}

/** Installs the hooks that track pending work and catch errors. They stay for the life of the thread. */
function listen(): void {
  isListening = true;
  const forget = (id: number): void => void current?.pending.delete(id);
  createHook({
    init(id, type, _, resource) {
      // Node 26 does not list every file operation among its active resources, so they are tracked here as well.
      if (type === 'FSREQCALLBACK') context.getStore()?.pending.set(id, { hasRef: () => true });
      if (type !== 'Timeout' && type !== 'Immediate') return;
      const timer = resource as { hasRef(): boolean; _idleTimeout?: number };
      if ((timer._idleTimeout ?? 0) <= SETTLING_MS) context.getStore()?.pending.set(id, timer);
    },
    before(id) {
      entered = context.getStore();
      forget(id);
    },
    destroy: forget,
  }).enable();
  for (const [event, what] of [
    ['unhandledRejection', 'A promise was rejected, and nothing handled it'],
    ['uncaughtException', 'A callback threw, and nothing caught it'],
  ]) {
    process.on(event, (error: unknown) => {
      // If the model has installed a handler of its own, the error is left to that.
      if (process.listenerCount(event) > 1) return;
      const run = context.getStore() ?? (event === 'uncaughtException' ? entered : undefined) ?? current;
      const message = `${what}: ${messageOf(error)}`;
      if (run?.error !== undefined) return;
      if (run !== undefined) run.error = new ModelError(message);
      if (run === undefined || run !== current) console.error(`warning: ${message}. Its run had already ended.`);
    });
  }
}
