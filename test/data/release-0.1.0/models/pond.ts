// A cell space whose transport delays are so long that each cell has several values on their way.
import { coupled, field, port } from 'warpdevs';
import { cellSpace, readCells } from 'warpdevs/cells';
import { Generator, Tally } from 'warpdevs/library';

const Pond = cellSpace({
  name: 'Pond',
  shape: [5, 6],
  neighbours: 'vonNeumann',
  wrapped: true,
  delay: 'transport',
  values: { height: 0 },
  state: { updates: 0, rng: field.random() },
  inputs: { drop: { port: port.number(), cells: [[2, 2]] } },
  outputs: { height: { port: port.number(), cells: [[4, 5]] } },
  rule({ height, next, state }) {
    state.updates++;
    next.height = (height.own + height.sum()) % 7;
    return state.rng.integer(2, 6);
  },
  onInput({ next }, inputs) {
    next.height = inputs.drop.at(-1);
    return 3;
  },
});

export default coupled('Garden', {}, (root) => {
  const pond = root.add('pond', Pond);
  root.connect(root.add('rain', Generator, { interval: 2.5 }).out.job, pond.in.drop, ({ id }) => 1 + (id % 6));
  root.connect(pond.out.height, root.add('gauge', Tally).in.value);
});

export function summary(run) {
  const { count, mean } = run.stateOf('gauge', Tally);
  return { heights: [...readCells(run, 'pond')].join(''), count, mean };
}
