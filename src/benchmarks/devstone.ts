// DEVStone (Glinsky and Wainer, 2005): a deep hierarchy of trivial models, in which everything happens at time 0. It
// measures the cost of building a model and of routing its messages. docs/reference/models.md specifies it.
import { atomic, coupled, port, type Builder, type Coupled, type Definition } from 'warpdevs';
import { checkChoice, checkModelCount, checkWhole } from './checks.js';

export const description = 'the DEVStone benchmark; type is LI, HI, HO or HOmod';
export const params = { type: 'HI', width: 200, depth: 200 };

const Seeder = atomic({
  name: 'Seeder',
  outputs: { out: port.number() },
  state: { due: true },
  timeAdvance: (s) => (s.due ? 0 : Infinity),
  output(_s, out) {
    out.out(0);
  },
  internal(s) {
    s.due = false;
  },
});

const Stone = atomic({
  name: 'Stone',
  inputs: { in: port.number() },
  outputs: { out: port.number() },
  state: { due: false },
  timeAdvance: (s) => (s.due ? 0 : Infinity),
  output(_s, out) {
    out.out(0);
  },
  internal(s) {
    s.due = false;
  },
  external(s) {
    s.due = true;
  },
});

// LI and HI leave the second input and output unconnected.
const ports = {
  inputs: { in: port.number(), in2: port.number() },
  outputs: { out: port.number(), out2: port.number() },
};
type Level = Coupled<typeof ports.inputs, typeof ports.outputs>;
type LevelBuilder = Builder<typeof ports.inputs, typeof ports.outputs>;

/** Builds the level around `inside`. */
function wrap(inside: Level, type: string, width: number, names: readonly string[]): Level {
  return coupled('Level', ports, (level) => {
    const inner = level.add('inner', inside);
    level.connect(level.in.in, inner.in.in);
    level.connect(inner.out.out, level.out.out);
    if (type === 'HO') level.connect(level.in.in, inner.in.in2);
    if (type === 'HOmod') addRows(level, width, inner.in.in2);
    else addLine(level, names, type);
  });
}

/** Adds the atomic models of one level of the types LI, HI and HO. */
function addLine(level: LevelBuilder, names: readonly string[], type: string): void {
  const source = type === 'HO' ? level.in.in2 : level.in.in;
  let previous: typeof source | undefined;
  for (const name of names) {
    const stone = level.add(name, Stone);
    level.connect(source, stone.in.in);
    if (type === 'LI') continue;
    if (previous !== undefined) level.connect(previous, stone.in.in);
    previous = stone.out.out;
    if (type === 'HO') level.connect(previous, level.out.out2);
  }
}

/** Adds the triangle of atomic models of one level of the type HOmod. */
function addRows(level: LevelBuilder, width: number, innerInput: LevelBuilder['out']['out']): void {
  const rows = Array.from({ length: width }, (_, row) =>
    Array.from({ length: width - Math.max(row, 1) }, (_, index) => level.add(`stone${row}_${index}`, Stone)),
  );
  rows.forEach((stones, row) => {
    stones.forEach((stone, index) => {
      if (row === 0 || index === 0) level.connect(level.in.in2, stone.in.in);
      if (row === 0) level.connect(stone.out.out, innerInput);
      else if (row === 1) for (const first of rows[0]) level.connect(stone.out.out, first.in.in);
      else level.connect(stone.out.out, rows[row - 1][index + 1].in.in);
    });
  });
}

export function checkParams({ type, width, depth }: typeof params): void {
  checkChoice('type', type, ['LI', 'HI', 'HO', 'HOmod']);
  checkWhole('width', width, 1, 1_000_000);
  checkWhole('depth', depth, 1, 1_000_000);
  checkModelCount(depth * (type === 'HOmod' ? (width * (width + 1)) / 2 : width));
}

export default function devstone({ type, width, depth }: typeof params): Definition {
  let outermost: Level = coupled('Level', ports, (level) => {
    const stone = level.add('stone', Stone);
    level.connect(level.in.in, stone.in.in);
    level.connect(stone.out.out, level.out.out);
  });
  const names = Array.from({ length: width - 1 }, (_, index) => `stone${index}`);
  for (let level = 1; level < depth; level++) outermost = wrap(outermost, type, width, names);
  return coupled('DEVStone', {}, (root) => {
    const seeder = root.add('seeder', Seeder);
    const top = root.add('top', outermost);
    root.connect(seeder.out.out, top.in.in);
    root.connect(seeder.out.out, top.in.in2);
  });
}
