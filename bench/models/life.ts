// For the cells suite: Life on a torus, as a twin of the .ma file that the suite writes.
import type { Definition } from 'warpdevs';
import { cellSpace } from 'warpdevs/cells';
import { scramble } from '../../dist/native-free/hash.js';

export const params = { size: 1000 };

/** About 35% are. */
export const startsAlive = (cell: number): number => +((scramble(cell + 1) >>> 0) % 100 < 35);

export default function life({ size }: typeof params): Definition {
  return cellSpace({
    name: 'Life',
    shape: [size, size],
    wrapped: true,
    values: { alive: 0 },
    init(cell) {
      cell.next.alive = startsAlive(cell.coordinate(0) * size + cell.coordinate(1));
    },
    rule({ alive, next }) {
      const neighbours = alive.count(1);
      next.alive = +(neighbours === 3 || (neighbours === 2 && alive.own === 1));
      return 100;
    },
  });
}
