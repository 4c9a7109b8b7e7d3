// A run may leave a promise or a timer behind that fails later. Node would end the thread for that, in the middle of another run.
// So each run has an asynchronous context, by which such an error finds its way back, and waits a little for what it has started.
import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { messageOf, ModelError } from '../../../core/errors.js';

/** How long a run waits. A timer that is set for later is not waited for at all. */
const SETTLING_MS = 1000;

interface Run {
  /** The first that it has left behind. */
  error?: ModelError;
  /** Its timers and file operations that have neither called back nor been cleared, by their asynchronous id. */
  readonly pending: Map<number, { hasRef(): boolean }>;
}

const context = new AsyncLocalStorage<Run>();
let current: Run | undefined;
/** The run of the latest callback. Node 22 may leave its context before it reports what it has thrown. */
let entered: Run | undefined;
let isListening = false;

/** Fails with the first error that `action` throws or leaves behind. Only one may be under way in a thread. */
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

async function settle(run: Run): Promise<void> {
  const deadline = performance.now() + SETTLING_MS;
  const isBusy = (): boolean =>
    [...run.pending.values()].some((resource) => resource.hasRef()) ||
    process.getActiveResourcesInfo().some((type) => /^(FSReq|CloseReq)/.test(type));
  // Rejections and cleared timers are reported between two turns of the event loop.
  await setImmediate();
  while (run.error === undefined && isBusy() && performance.now() < deadline) await setTimeout(1);
}

function listen(): void {
  isListening = true;
  const forget = (id: number): void => void current?.pending.delete(id);
  createHook({
    init(id, type, _, resource) {
      // Node 26 does not list all of these among its active resources.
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
      // The model has a handler of its own.
      if (process.listenerCount(event) > 1) return;
      const run = context.getStore() ?? (event === 'uncaughtException' ? entered : undefined) ?? current;
      const message = `${what}: ${messageOf(error)}`;
      if (run?.error !== undefined) return;
      if (run !== undefined) run.error = new ModelError(message);
      if (run === undefined || run !== current) console.error(`warning: ${message}. Its run had already ended.`);
    });
  }
}
