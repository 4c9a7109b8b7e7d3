/**
 * Finds the models that are due first. Models are numbered from 0 in order of creation. Times are read from one shared
 * column, so no double is ever passed or boxed.
 */
export interface Scheduler {
  /**
   * Makes an empty queue, for one simulation or one worker. `times[model]` is the model's next event time, or Infinity.
   * The kernel writes to it; the queue keeps it and only reads.
   */
  start(times: Float64Array): EventQueue;
}

export interface EventQueue {
  /**
   * The times of `models[0..count)` are new, or may have changed. The list is ascending, and is reused afterwards.
   * A queue should not rely on times only growing, since a protocol that rolls back schedules earlier ones.
   */
  update(models: Int32Array, count: number): void;
  /** Any one of the models with the earliest finite time, or -1 if there is none. */
  peek(): number;
  /**
   * Removes all models with the earliest time, writes them to `due` in any order, and returns their number. It is called
   * only after a `peek` that found a model, and the next call is an `update` that lists all of them.
   */
  take(due: Int32Array): number;
}
