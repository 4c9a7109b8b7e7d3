import { decodeValue } from '../../../core/copying/msgpack.js';
import type { ZeroTimeGuard } from '../../../core/kernel/step/zero-time-guard.js';
import type { MutableVirtualTime } from '../../../core/kernel/virtual-time.js';
import { print, type Printed } from '../../../files/writing/printing.js';
import type { InputQueue } from './messages/inbox.js';
import type { MessagePool } from './messages/message.js';

/**
 * Something that a step does besides changing states: it prints, or it names models as suspects of a zero-time loop. It
 * is sent as a message to the first worker, so it is cancelled like any other if the step is undone.
 */
export type SideEffect = { readonly printed: Printed } | { readonly suspects: readonly number[] };

/** Acts on the side effects of all workers once they are committed, in the order in which one core would have. */
export class SideEffectPublisher {
  private timeOfSuspects = -1;

  constructor(
    private readonly sideEffects: InputQueue,
    private readonly pool: MessagePool,
    private readonly guard: ZeroTimeGuard,
  ) {}

  publishBefore(limit: MutableVirtualTime): void {
    const { sideEffects } = this;
    for (let message = sideEffects.first(); message?.isBefore(limit) === true; message = sideEffects.first()) {
      this.publish(decodeValue(message.bytes as Uint8Array) as SideEffect, message.time);
      sideEffects.pop();
      this.pool.release(message);
    }
  }

  private publish(effect: SideEffect, time: number): void {
    if ('printed' in effect) return print(effect.printed);
    const { suspects } = this.guard;
    if (time !== this.timeOfSuspects) suspects.clear();
    this.timeOfSuspects = time;
    for (const model of effect.suspects) suspects.add(model);
  }
}
