/**
 * Finds the last item whose key is at most `limit`, by binary search. The keys must ascend, and the first must qualify.
 */
export function lastAtMost<Item>(items: ArrayLike<Item>, limit: number, keyOf: (item: Item) => number): Item {
  let low = 0;
  for (let high = items.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (keyOf(items[middle]) <= limit) low = middle;
    else high = middle - 1;
  }
  return items[low];
}
