/**
 * A scheduler finds the models that are due next; textbooks call it the future event list. Implement this interface to
 * give a simulation one of your own, as its option `scheduler`. Test it with the option `checkScheduler`, because a
 * wrong answer can change the result of a run.
 *
 * Models are numbered from 0 in order of creation. Their times are read from one shared array, because a double that is
 * passed as an argument may have to be allocated.
 */
export interface Scheduler {
  /**
   * Returns a new, empty queue. It is called for each simulation and each worker, and again after a reset or when a
   * changing structure needs more room.
   *
   * @param times - `times[model]` is the time of the model's next internal event, or `Infinity`. The simulator writes
   *   to this array, and the queue keeps it and only reads it.
   */
  start(times: Float64Array): EventQueue;
}

/** The data structure of a {@link Scheduler}, which orders the models by the times of their next events. */
export interface EventQueue {
  /**
   * Tells the queue that the times of the first `count` items of `models` are new, or may have changed. The list is
   * ascending, and is reused after the call. Times can also fall, for example in a rollback.
   */
  update(models: Int32Array, count: number): void;
  /** Returns any one of the models with the earliest finite time, or -1 if there is none. */
  peek(): number;
  /**
   * Removes all models with the earliest time, writes them to `due` in any order, and returns their number. It is called
   * only after a `peek` that found a model, and the next call is an `update` that lists all of them.
   */
  take(due: Int32Array): number;
}
