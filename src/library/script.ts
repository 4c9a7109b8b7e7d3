import { atomic, port, type Atomic, type Nothing, type Port, type Self } from 'warpdevs';
import { checkTime } from './checks.js';

/** Messages with the times at which they are sent, in order of time. */
type Events<Message> = readonly (readonly [time: number, message: Message])[];

/** The definition that {@link scriptOf} returns. */
type Script<Message> = Atomic<
  { events: Events<Message> },
  Nothing,
  { message: Port<Message> },
  { sent: number; delay: number; isApproaching: boolean }
>;

const AnyScript: Script<unknown> = atomic({
  name: 'Script',
  params: { events: [] as Events<unknown> },
  outputs: { message: port() },
  state: { sent: 0, delay: Infinity, isApproaching: false },
  init(s) {
    checkEvents(s.events);
    plan(s);
  },
  timeAdvance: (s) => s.delay,
  output(s, out) {
    for (let index = s.sent, end = endOfBag(s); index < end; index++) out.message(s.events[index][1]);
  },
  internal(s) {
    s.sent = endOfBag(s);
    plan(s);
  },
});

/**
 * Returns an atomic model that sends given messages at given times, on its output `message`. Its parameter `events`
 * lists `[time, message]` pairs in order of time, and messages with the same time arrive in one bag. Its field `sent`
 * counts the messages. Every call returns the same definition, and only the type differs.
 *
 * @example
 * ```ts
 * import { coupled } from 'warpdevs';
 * import { scriptOf, Tally } from 'warpdevs/library';
 *
 * export const Frame = coupled('Frame', {}, (frame) => {
 *   const script = frame.add('script', scriptOf<number>(), { events: [[1, 10], [2.5, 20]] });
 *   frame.connect(script.out.message, frame.add('tally', Tally).in.value);
 * });
 * ```
 */
export function scriptOf<Message>(): Script<Message> {
  return AnyScript as Script<Message>;
}

/** Returns the index after the last event that the next output sends. */
function endOfBag({ events, sent, isApproaching }: Self<typeof AnyScript>): number {
  if (isApproaching) return sent;
  let end = sent;
  while (end < events.length && events[end][0] === events[sent][0]) end++;
  return end;
}

/**
 * Sets the delay until the next event. For some pairs of doubles, no delay added to the first gives exactly the second.
 * From at least half way there always is such a delay, so the script then first approaches the time with a transition
 * that sends nothing.
 */
function plan(s: Self<typeof AnyScript>): void {
  const next = s.sent < s.events.length ? s.events[s.sent][0] : Infinity;
  const delay = Math.max(0, next - s.time);
  s.isApproaching = !s.isApproaching && delay > 0 && s.time + delay !== next;
  s.delay = s.isApproaching ? 0.75 * delay : delay;
}

function checkEvents(events: unknown): void {
  if (!Array.isArray(events)) throw new TypeError('events must be a list of [time, message]');
  let latest = 0;
  for (const [index, event] of (events as unknown[]).entries()) {
    if (!Array.isArray(event) || event.length !== 2) throw new TypeError(`events[${index}] must be [time, message]`);
    const time = checkTime(`the time of events[${index}]`, event[0]);
    if (time < latest) {
      throw new RangeError(`events must be in order of time, but events[${index}] is before ${latest}`);
    }
    latest = time;
  }
}
