/**
 * Finds the models that are due first. Models are numbered from 0 in order of creation. Times are read from one shared
 * column, so no double is ever passed or boxed.
 */
export interface Scheduler {
  /**
   * Forgets everything, then schedules every model whose time is finite. `times[model]` is the model's next event time,
   * or Infinity. The kernel writes to it; the scheduler keeps it and only reads.
   */
  start(times: Float64Array): void;
  /** The times of `models[0..count)` may have changed. No model is listed twice. */
  update(models: Int32Array, count: number): void;
  /** Any one of the models with the earliest time, or -1 if none is scheduled. */
  peek(): number;
  /**
   * Removes all models with the earliest time, writes them to `due` in any order, and returns their number. It is called
   * only straight after a `peek` that found a model, and the next `update` lists all of them.
   */
  take(due: Int32Array): number;
}

/** Tells `scheduler` of every model that has a finite time. */
export function scheduleAll(scheduler: Scheduler, times: Float64Array): void {
  const models = new Int32Array(times.length);
  let count = 0;
  for (let model = 0; model < times.length; model++) if (times[model] < Infinity) models[count++] = model;
  scheduler.update(models, count);
}

export function isScheduler(value: unknown): value is Scheduler {
  return missingMethods(value).length === 0;
}

export function missingMethods(value: unknown): string[] {
  const methods = (value ?? {}) as Record<string, unknown>;
  return ['start', 'update', 'peek', 'take'].filter((name) => typeof methods[name] !== 'function');
}
