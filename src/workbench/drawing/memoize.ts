/**
 * Gives a function that makes a value for an owner, or hands back the one before if its inputs are the same. Dragging one
 * node among hundreds then works out and draws only what moves.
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
