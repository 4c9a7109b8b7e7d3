// A ring of nodes in which a tenth do heavy work, and that tenth moves round the ring as time passes. No fixed
// placement stays balanced, so it tests the migration of models. docs/reference/models.md specifies it.
import { atomic, coupled, field, KEEP_SCHEDULE, port, type Definition, type Self, type States } from 'warpdevs';
import { busyWork } from './busy-work.js';
import { checkWhole } from './checks.js';
import { draw, seedLehmer } from './lehmer.js';

export const description = 'a ring in which a tenth of the nodes do work, and that tenth goes round once in each lap';
export const params = { nodes: 200, work: 500_000, lap: 800 };
export const until = 400;

const HEAVY_SHARE = 0.1;

function isHeavy(s: Self<typeof Node>): boolean {
  const behind = s.place - s.time / s.lap;
  return behind - Math.floor(behind) < HEAVY_SHARE;
}

const Node = atomic({
  name: 'Node',
  params: { index: 0, place: 0, work: 0, lap: 1 },
  inputs: { token: port.number() },
  outputs: { token: port.number() },
  state: { gap: 0, heavyTicks: 0, tokens: 0, hash: field.int32(1), lehmer: field.int32() },
  init(s) {
    seedLehmer(s, s.index);
    s.gap = 0.5 + draw(s);
  },
  timeAdvance: (s) => s.gap,
  output(_s, out) {
    out.token(1);
  },
  internal(s) {
    s.gap = 0.5 + draw(s);
    if (!isHeavy(s)) return;
    s.heavyTicks++;
    s.hash = busyWork(s.hash, s.work);
  },
  external(s, inputs) {
    s.tokens += inputs.token.length;
    return KEEP_SCHEDULE;
  },
  activityBefore: (s) => s.heavyTicks,
  activity: (s, before) => s.heavyTicks - before,
});

export function checkParams({ nodes, work, lap }: typeof params): void {
  checkWhole('nodes', nodes, 2, 10_000_000);
  checkWhole('work', work, 0, 1_000_000_000);
  if (!(lap > 0)) throw new RangeError(`lap must be above 0, not ${lap}`);
}

export default function ring({ nodes, work, lap }: typeof params): Definition {
  return coupled('Ring', {}, (root) => {
    const all = Array.from({ length: nodes }, (_, index) =>
      root.add(`node${index}`, Node, { index, place: index / nodes, work, lap }),
    );
    all.forEach((node, index) => root.connect(node.out.token, all[(index + 1) % nodes].in.token));
  });
}

export function summary(run: States): { heavyTicks: number; tokens: number } {
  const totals = { heavyTicks: 0, tokens: 0 };
  for (const { heavyTicks, tokens } of run.statesOf(Node)) {
    totals.heavyTicks += heavyTicks;
    totals.tokens += tokens;
  }
  return totals;
}
