// A generator feeds one line of servers, which are nested `width` to a level. With fixed service times all events
// coincide, and with random ones none do, so it tests both extremes of a scheduler. It is the variant of DEVStone in
// Van Tendeloo's "Activity-aware DEVS simulation" (2014). docs/reference/models.md specifies it.
import {
  atomic,
  coupled,
  field,
  KEEP_SCHEDULE,
  port,
  type Coupled,
  type Definition,
  type Self,
  type States,
} from 'warpdevs';
import { checkChoice, checkModelCount, checkWhole } from './checks.js';
import { draw, seedLehmer } from './lehmer.js';

export const description = 'a line of servers, nested width to a level; service is fixed or random';
export const params = { service: 'fixed', width: 30, depth: 30 };
export const until = 5000.5;

const Generator = atomic({
  name: 'Generator',
  outputs: { out: port.number() },
  timeAdvance: () => 1,
  output(_s, out) {
    out.out(1);
  },
});

function startService(s: Self<typeof Server>): void {
  s.service = s.random ? 0.75 + 0.5 * draw(s) : 1;
}

const Server = atomic({
  name: 'Server',
  params: { index: 0, random: false },
  inputs: { in: port.number() },
  outputs: { out: port.number() },
  state: { jobs: field.int32(0), served: 0, service: 0, lehmer: field.int32() },
  init(s) {
    seedLehmer(s, s.index);
  },
  timeAdvance: (s) => (s.jobs > 0 ? s.service : Infinity),
  output(_s, out) {
    out.out(1);
  },
  internal(s) {
    s.served++;
    if (--s.jobs > 0) startService(s);
  },
  external(s, inputs) {
    const busy = s.jobs > 0;
    s.jobs += inputs.in.length;
    if (busy) return KEEP_SCHEDULE;
    startService(s);
  },
});

const ports = { inputs: { in: port.number() }, outputs: { out: port.number() } };
type Level = Coupled<typeof ports.inputs, typeof ports.outputs>;

/** Builds one level: the level `inside`, if there is one, followed by `width` servers. */
function wrap(inside: Level | undefined, firstIndex: number, { service, width }: typeof params): Level {
  return coupled('Level', ports, (level) => {
    let previous = level.in.in;
    if (inside !== undefined) {
      const inner = level.add('inner', inside);
      level.connect(previous, inner.in.in);
      previous = inner.out.out;
    }
    for (let place = 0; place < width; place++) {
      const server = level.add(`server${place}`, Server, { index: firstIndex + place, random: service === 'random' });
      level.connect(previous, server.in.in);
      previous = server.out.out;
    }
    level.connect(previous, level.out.out);
  });
}

export function checkParams({ service, width, depth }: typeof params): void {
  checkChoice('service', service, ['fixed', 'random']);
  checkWhole('width', width, 1, 10_000_000);
  checkWhole('depth', depth, 1, 1_000_000);
  checkModelCount((width + 1) * depth);
}

export default function chain(given: typeof params): Definition {
  let outermost = wrap(undefined, 0, given);
  for (let level = 1; level < given.depth; level++) outermost = wrap(outermost, level * given.width, given);
  return coupled('Chain', {}, (root) => {
    root.connect(root.add('generator', Generator).out.out, root.add('line', outermost).in.in);
  });
}

export function summary(run: States): { served: number } {
  let served = 0;
  for (const server of run.statesOf(Server)) served += server.served;
  return { served };
}
