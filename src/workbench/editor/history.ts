import { batch, signal, type Signal } from '@preact/signals';

const MAX_STEPS = 500;

/** Undo and redo for an immutable value. */
export class History<Value> {
  readonly now: Signal<Value>;
  readonly past = signal<readonly Value[]>([]);
  readonly future = signal<readonly Value[]>([]);
  private gesture: unknown = undefined;

  constructor(value: Value) {
    this.now = signal(value);
  }

  /** Replaces the value. Consecutive edits with the same `gesture` make one undo step, until `endGesture` is called. */
  edit(value: Value, gesture?: unknown): void {
    if (value === this.now.value) return;
    batch(() => {
      if (gesture === undefined || gesture !== this.gesture) {
        this.past.value = [...this.past.value.slice(1 - MAX_STEPS), this.now.value];
      }
      this.gesture = gesture;
      this.now.value = value;
      if (this.future.value.length > 0) this.future.value = [];
    });
  }

  endGesture(): void {
    this.gesture = undefined;
  }

  undo(): void {
    this.move(this.past, this.future);
  }

  redo(): void {
    this.move(this.future, this.past);
  }

  private move(from: typeof this.past, to: typeof this.past): void {
    const value = from.value.at(-1);
    if (value === undefined) return;
    this.endGesture();
    batch(() => {
      from.value = from.value.slice(0, -1);
      to.value = [...to.value, this.now.value];
      this.now.value = value;
    });
  }
}
