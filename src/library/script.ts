import { atomic, port, type Atomic, type Nothing, type Port, type Self } from 'warpdevs';
import { checkTime } from './checks.js';

type Events<Message> = readonly (readonly [time: number, message: Message])[];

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

/** Sends each message at its time. Those of one time go in one bag. Every call gives the same definition. */
export function scriptOf<Message>(): Script<Message> {
  return AnyScript as Script<Message>;
}

function endOfBag({ events, sent, isApproaching }: Self<typeof AnyScript>): number {
  if (isApproaching) return sent;
  let end = sent;
  while (end < events.length && events[end][0] === events[sent][0]) end++;
  return end;
}

/**
 * For some pairs of doubles, no delay leads from one exactly to the other. From at least half way there always is one,
 * so then the script makes a silent stop first.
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
