/** Hands out ranges of numbers, and reuses those that come back. Sizes are rounded up, so that any leftover fits again. */
export class Slots {
  /** No number at or beyond this was ever handed out. */
  end = 0;
  private readonly free = new Map<number, number[]>();

  /** Takes `size` consecutive numbers, and returns the first. */
  take(size = 1): number {
    const room = roomFor(size);
    return this.free.get(room)?.pop() ?? (this.end += room) - room;
  }

  giveBack(first: number, size = 1): void {
    const room = roomFor(size);
    if (!this.free.has(room)) this.free.set(room, []);
    this.free.get(room)?.push(first);
  }
}

function roomFor(size: number): number {
  return size <= 8 ? size : 2 ** Math.ceil(Math.log2(size));
}
