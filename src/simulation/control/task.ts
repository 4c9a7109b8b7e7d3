// The facade's logic is written once, as generators, and is run synchronously on one core and with promises on threads.

export type Task<Result> = Generator<unknown, Result, unknown>;
export type Awaitable<Value> = Value | Promise<Value>;

export function* wait<Value>(value: Awaitable<Value>): Task<Value> {
  return (yield value) as Value;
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
