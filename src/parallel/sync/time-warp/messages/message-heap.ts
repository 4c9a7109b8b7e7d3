import type { Message } from './message.js';

/** A binary heap of messages, in the order of `precedes`. */
export class MessageHeap {
  /** It is never shortened, since V8 would then allocate it anew. */
  private readonly items: Message[] = [];
  private size = 0;

  first(): Message | undefined {
    return this.size === 0 ? undefined : this.items[0];
  }

  push(message: Message): void {
    const { items } = this;
    let place = this.size++;
    if (place === items.length) items.push(message);
    for (let parent = (place - 1) >> 1; place > 0 && message.precedes(items[parent]); parent = (place - 1) >> 1) {
      items[place] = items[parent];
      place = parent;
    }
    items[place] = message;
  }

  pop(): void {
    const { items } = this;
    const size = --this.size;
    const last = items[size];
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && items[child + 1].precedes(items[child])) child++;
      if (!items[child].precedes(last)) break;
      items[place] = items[child];
      place = child;
    }
    items[place] = last;
  }
}
