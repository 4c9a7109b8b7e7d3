import { field, type States } from 'warpdevs';
import { cellSpace, readCells } from 'warpdevs/cells';

export default cellSpace({
  name: 'Life',
  shape: [60, 100],
  wrapped: true,
  values: { alive: 0 },
  state: { rng: field.random() },
  init(cell) {
    cell.next.alive = +cell.state.rng.bernoulli(0.35);
  },
  rule(cell) {
    const neighbours = cell.alive.count(1);
    cell.next.alive = +(neighbours === 3 || (neighbours === 2 && cell.alive.own === 1));
    return 1;
  },
});

export const until = 100;

export const summary = (run: States): object => ({ alive: readCells(run, '').reduce((sum, alive) => sum + alive) });
