/**
 * Returns a function that computes a value for an owner, or returns the previous one if the inputs are the same.
 * Dragging one node among hundreds then lays out and draws only what moves.
 */
export function memoizer<Value>(): (owner: object, inputs: readonly unknown[], make: () => Value) => Value {
  const kept = new WeakMap<object, { readonly inputs: readonly unknown[]; readonly value: Value }>();
  return (owner, inputs, make) => {
    const before = kept.get(owner);
    if (before?.inputs.every((input, index) => input === inputs[index])) return before.value;
    const value = make();
    kept.set(owner, { inputs, value });
    return value;
  };
}
