import { grown, IntList } from '../../native-free/columns.js';
import { explained } from '../model/errors.js';
import { DUE, FOREIGN, IDLE, RECEIVED } from './marks.js';
import type { Network } from './network.js';

// The words of an envelope.
const EARLIER = 0;
const SENDER = 1;
const INPUT = 2;
const RECEIVER = 3;

/** Reading a typed array here gives undefined without making V8 give up on the access, as a negative index would. */
const PAST_THE_END = 0x3fffffff;

/** The number that `sendNumber` is to send. As an argument it would be boxed whenever the call is not inlined. */
export const outgoingNumber = new Float64Array(1);

export interface Envelope {
  sender: number;
  input: number;
  receiver: number;
}

/**
 * The messages of one step. They are numbered from 1, chained backwards per input, and dropped all at once.
 * Nothing is allocated, unless a step carries more messages than the network has routes.
 */
export class Mail {
  /** By input. */
  readonly counts: Int32Array;
  /** By input: its latest message or, once its bag has been put in order, the complement of its start in `ordered`. */
  readonly latest: Int32Array;
  /** By message. Which of the two holds the content depends on the input's port. */
  numbers: Float64Array;
  readonly values: unknown[] = [];
  /** The models that have received something and are not due. */
  readonly receivers: Int32Array;
  receiverCount = 0;
  /** The number of models that have received something and are due. */
  confluentCount = 0;
  /** The messages for other workers' models. */
  readonly outbound = new IntList();
  count = 0;
  private envelopes: Int32Array;
  private ordered: Int32Array;
  private orderedCount = 0;
  private lastValue = 0;
  private readonly firstRoute: Int32Array;
  private readonly ends: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly marks: Uint8Array,
  ) {
    const { roster, routes, modelCount } = network;
    // Pages that no step reaches are never touched, and so take no memory.
    const capacity = routes.treatmentOf.length + 1024;
    this.firstRoute = routes.firstRoute;
    this.ends = routes.ends;
    this.counts = new Int32Array(roster.firstInput[modelCount]);
    this.latest = new Int32Array(roster.firstInput[modelCount]);
    this.receivers = new Int32Array(modelCount);
    this.numbers = new Float64Array(capacity);
    this.envelopes = new Int32Array(4 * capacity);
    this.ordered = new Int32Array(capacity);
  }

  sendNumber(output: number, sender: number): void {
    const { firstRoute, ends } = this;
    const number = outgoingNumber[0];
    for (let route = firstRoute[output], end = firstRoute[output + 1]; route < end; route++) {
      const input = ends[2 * route];
      if (input >= 0) {
        const message = this.deliver(sender, input, ends[2 * route + 1]);
        this.numbers[message] = number;
      } else {
        this.deliverTreated(route, sender, number);
      }
    }
  }

  sendValue(output: number, sender: number, value: unknown): void {
    const { firstRoute } = this;
    for (let route = firstRoute[output]; route < firstRoute[output + 1]; route++) this.deliverTreated(route, sender, value);
  }

  /** Adds a message, whose content the caller then stores. This may replace `numbers`. */
  deliver(sender: number, input: number, receiver: number): number {
    const message = ++this.count;
    if (message === this.numbers.length) this.grow();
    const { envelopes, marks } = this;
    const at = message << 2;
    envelopes[at + EARLIER] = this.latest[input];
    envelopes[at + SENDER] = sender;
    envelopes[at + INPUT] = input;
    envelopes[at + RECEIVER] = receiver;
    this.latest[input] = message;
    this.counts[input]++;
    const mark = marks[receiver];
    if (mark === IDLE) this.receivers[this.receiverCount++] = receiver;
    else if (mark === DUE) this.confluentCount++;
    else if (mark >= FOREIGN) this.outbound.push(message);
    marks[receiver] = mark | RECEIVED;
    return message;
  }

  storeValue(message: number, value: unknown): void {
    const { values } = this;
    // Writing past the end would turn the array into a dictionary.
    while (values.length < message) values.push(undefined);
    values[message] = value;
    this.lastValue = message;
  }

  readEnvelope(message: number, into: Envelope): void {
    into.sender = this.envelopes[4 * message + SENDER];
    into.input = this.envelopes[4 * message + INPUT];
    into.receiver = this.envelopes[4 * message + RECEIVER];
  }

  /** The message at `index` in the bag of `input`. */
  locate(input: number, index: number): number {
    const count = this.counts[input];
    const place = index < 0 ? Math.trunc(index) + count : Math.trunc(index);
    if (!(place >= 0 && place < count)) return PAST_THE_END;
    if (count === 1) return this.latest[input];
    if (this.latest[input] >= 0) this.putInOrder(input);
    return this.ordered[~this.latest[input] + place];
  }

  clear(): void {
    const { envelopes, counts, values } = this;
    for (let message = this.count; message > 0; message--) counts[envelopes[(message << 2) + INPUT]] = 0;
    for (let message = this.lastValue; message > 0; message--) values[message] = undefined;
    this.count = this.lastValue = this.orderedCount = this.receiverCount = this.confluentCount = 0;
    this.outbound.length = 0;
  }

  private deliverTreated(route: number, sender: number, sent: unknown): void {
    const { treatments, treatmentOf } = this.network.routes;
    const { apply, toNumberPort } = treatments[treatmentOf[route]];
    const input = ~this.ends[2 * route];
    const receiver = this.ends[2 * route + 1];
    let value: unknown;
    try {
      value = apply(sent);
    } catch (error) {
      throw explained(`sending to ${this.network.describeInput(receiver, input)}`, error);
    }
    const message = this.deliver(sender, input, receiver);
    if (toNumberPort) this.numbers[message] = value as number;
    else this.storeValue(message, value);
  }

  /** Done only for bags that are read. Local senders run in order, so only other workers' messages need moving. */
  private putInOrder(input: number): void {
    const { envelopes, ordered } = this;
    const start = this.orderedCount;
    const end = (this.orderedCount += this.counts[input]);
    let sorted = true;
    let laterSender = PAST_THE_END;
    for (let place = end - 1, message = this.latest[input]; place >= start; place--) {
      const sender = envelopes[4 * message + SENDER];
      if (sender > laterSender) sorted = false;
      laterSender = sender;
      ordered[place] = message;
      message = envelopes[4 * message + EARLIER];
    }
    this.latest[input] = ~start;
    if (!sorted) sortBySender(ordered.subarray(start, end), envelopes);
  }

  private grow(): void {
    this.numbers = grown(this.numbers, 0);
    this.envelopes = grown(this.envelopes, 0);
    this.ordered = grown(this.ordered, 0);
  }
}

function sortBySender(messages: Int32Array, envelopes: Int32Array): void {
  messages.sort((first, second) => envelopes[4 * first + SENDER] - envelopes[4 * second + SENDER] || first - second);
}
