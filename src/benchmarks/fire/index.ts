// Fire spreading over a grid of cells, after Muzy and others, "Specification of discrete event models for fire
// spreading" (2005). Cells are ordinary atomic models with couplings. All active cells are due at every whole time, so
// its steps are large. docs/reference/models.md specifies it.
import { atomic, coupled, port, type Component, type Definition, type States } from 'warpdevs';
import { checkWhole } from '../checks.js';
import { Cell } from './cell.js';

export const description = 'fire spread on a size × size grid, with one fire every spacing cells';
export const params = { size: 300, spacing: 30, quantum: 1 };
export const until = 1000.5;

const Igniter = atomic({
  name: 'Igniter',
  outputs: { heat: port.number() },
  state: { due: true },
  timeAdvance: (s) => (s.due ? 1 : Infinity),
  output(_s, out) {
    out.heat(800);
  },
  internal(s) {
    s.due = false;
  },
});

export function checkParams({ size, spacing, quantum }: typeof params): void {
  checkWhole('size', size, 1, 3800);
  checkWhole('spacing', spacing, 1, 1_000_000);
  if (!(quantum >= 0)) throw new RangeError(`quantum must be 0 or more, not ${quantum}`);
}

export default function fire({ size, spacing, quantum }: typeof params): Definition {
  const isLit = (coordinate: number): boolean => Math.abs((coordinate % spacing) - Math.floor(spacing / 2)) <= 2;
  return coupled('Fire', {}, (grid) => {
    const { heat } = grid.add('igniter', Igniter).out;
    // This has the latest cell of each column. To the left of x it is in this row, and from x on in the row above.
    const latest: Component<typeof Cell>[] = [];
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        const cell = grid.add(`cell_${x}_${y}`, Cell, { quantum });
        if (y > 0) {
          grid.connect(latest[x].out.temperature, cell.in.north);
          grid.connect(cell.out.temperature, latest[x].in.south);
        }
        if (x > 0) {
          grid.connect(latest[x - 1].out.temperature, cell.in.west);
          grid.connect(cell.out.temperature, latest[x - 1].in.east);
        }
        if (isLit(x) && isLit(y)) grid.connect(heat, cell.in.ignite);
        latest[x] = cell;
      }
    }
  });
}

export function summary(run: States): Record<string, number> {
  const totals = { inactive: 0, unburned: 0, burning: 0, burned: 0, temperatureSum: 0 };
  for (const cell of run.statesOf(Cell)) {
    totals[cell.phase]++;
    totals.temperatureSum += cell.temperature;
  }
  return totals;
}
