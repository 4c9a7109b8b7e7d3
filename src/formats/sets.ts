/** Adds an item to a set, and returns false if it was there already. */
export function addIfNew<Item>(set: Set<Item>, item: Item): boolean {
  if (set.has(item)) return false;
  set.add(item);
  return true;
}
