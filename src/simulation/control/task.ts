// The control of a run is written once, as generators. `yield* wait(x)` plays the part of `await x`. On one core,
// `perform` runs such a task synchronously. On threads, where calls give promises, `performAsync` awaits those.

export type Task<Result> = Generator<unknown, Result, unknown>;

export type Awaitable<Value> = Value | Promise<Value>;

export function* wait<Value>(value: Awaitable<Value>): Task<Value> {
  return (yield value) as Value;
}

/** A task that makes its call only when it is run, so that whoever runs it also catches what the call throws. */
export function* call<Value>(action: () => Awaitable<Value>): Task<Value> {
  return yield* wait(action());
}

export function perform<Result>(task: Task<Result>): Result {
  let next = task.next();
  while (next.done !== true) next = task.next(next.value);
  return next.value;
}

export async function performAsync<Result>(task: Task<Result>): Promise<Result> {
  let next = task.next();
  while (next.done !== true) {
    const { value } = next;
    next =
      value instanceof Promise
        ? await value.then(
            (result) => task.next(result),
            (error: unknown) => task.throw(error),
          )
        : task.next(value);
  }
  return next.value;
}
