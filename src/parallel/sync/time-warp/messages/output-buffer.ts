import { encodeInPlace, encodeValue } from '../../../../core/copying/msgpack.js';
import type { FlatNetwork } from '../../../../core/kernel/layout/flat-network.js';
import { outgoingNumber } from '../../../../core/kernel/routing/router.js';
import { NO_LINK } from '../../../../core/kernel/undo/undo-log.js';
import { WorkerRoutes } from '../../worker-routes.js';
import type { SideEffect } from '../side-effects.js';
import { Bundle } from './bundle.js';
import { CANDIDATES, SIDE_EFFECT, MessageStatus, type Message, type MessagePool } from './message.js';

/** Once a model has sent this many messages in a step, its further ones for one input are bundled. */
const MOST_LOOSE_MESSAGES = 16;

/** Collects what the step that is under way sends to other workers. The `Outbox` sends it if the step succeeds. */
export class OutputBuffer extends WorkerRoutes {
  /** The number of messages and side effects in it. */
  count = 0;
  /** The messages form a linked list of slots, in the order of sending. */
  private first = NO_LINK;
  private last = NO_LINK;
  private readonly sideEffects: Message[] = [];
  /** The open bundles of `bundlingSender`, by input. An input's first message goes alone, as it may be the only one. */
  private readonly bundles = new Map<number, Bundle | undefined>();
  private bundlingSender = -1;

  constructor(
    network: FlatNetwork,
    worker: number,
    owners: Int32Array,
    private readonly pool: MessagePool,
  ) {
    super(network, worker);
    this.reroute(owners);
  }

  sendNumber(route: number): void {
    const bundle = this.bundleFor(route);
    if (bundle === undefined) this.add(route).number = outgoingNumber[0];
    else bundle.addNumber(outgoingNumber);
  }

  sendValue(route: number, value: unknown): void {
    const bytes = encodeInPlace(value);
    const bundle = this.bundleFor(route);
    if (bundle === undefined) this.add(route).bytes = bytes.slice();
    else bundle.addValue(bytes);
  }

  sendMirror(cell: number, peer: number, content: number | unknown[]): void {
    const message = this.append(this.create(peer, cell, this.network.mirrorInput(cell)));
    if (typeof content === 'number') message.number = content;
    else message.bytes = encodeValue(content);
  }

  /** It must be called before any message of the step is sent. */
  addCandidates(peer: number, bytes: Uint8Array): void {
    this.append(this.create(peer, -1, CANDIDATES)).bytes = bytes;
  }

  /** The side effects of a step are published in order of `rank`, which is 0 or more. */
  addSideEffect(rank: number, effect: SideEffect): void {
    const message = this.create(0, this.network.modelCount + rank, SIDE_EFFECT);
    message.bytes = encodeValue(effect);
    this.sideEffects.push(message);
  }

  /** Empties the buffer. Returns the slot of its first message, from which the others are linked in order. */
  takeAll(): number {
    if (this.bundlingSender >= 0) this.closeBundles();
    if (this.sideEffects.length > 0) {
      this.sideEffects.sort((one, other) => one.sender - other.sender);
      for (const effect of this.sideEffects.splice(0)) this.append(effect);
    }
    const { first } = this;
    this.first = this.last = NO_LINK;
    this.count = 0;
    return first;
  }

  discard(): void {
    for (let slot = this.takeAll(); slot !== NO_LINK;) {
      const message = this.pool.slots[slot];
      slot = message.next;
      this.pool.release(message);
    }
  }

  private bundleFor(route: number): Bundle | undefined {
    if (this.count < MOST_LOOSE_MESSAGES || this.last === NO_LINK) return undefined;
    const { bundles } = this;
    const { sender, order } = this.pool.slots[this.last];
    if (sender !== this.senders[route] - 1 || order + 1 < MOST_LOOSE_MESSAGES) return undefined;
    if (sender !== this.bundlingSender) this.closeBundles();
    this.bundlingSender = sender;
    const input = ~this.targets[route];
    const known = bundles.get(input);
    if (known !== undefined) return known;
    const bundle = bundles.has(input) ? new Bundle(this.add(route)) : undefined;
    bundles.set(input, bundle);
    return bundle;
  }

  private closeBundles(): void {
    for (const [input, bundle] of this.bundles) bundle?.close(this.network.isNumeric(input));
    this.bundles.clear();
    this.bundlingSender = -1;
  }

  private add(route: number): Message {
    return this.append(this.create(this.owners[this.receivers[route]], this.senders[route] - 1, ~this.targets[route]));
  }

  private create(peer: number, sender: number, input: number): Message {
    const message = this.pool.take();
    message.status = MessageStatus.buffered;
    message.peer = peer;
    message.sender = sender;
    message.input = input;
    this.count++;
    return message;
  }

  private append(message: Message): Message {
    message.order = 0;
    message.next = NO_LINK;
    if (this.last === NO_LINK) {
      this.first = message.slot;
    } else {
      const previous = this.pool.slots[this.last];
      previous.next = message.slot;
      if (previous.sender === message.sender) message.order = previous.order + 1;
    }
    this.last = message.slot;
    return message;
  }
}
