import { atomic, coupled, port, type States } from 'warpdevs';
import { cellSpace, readCells } from 'warpdevs/cells';

const Plate = cellSpace({
  name: 'Plate',
  shape: [40, 60],
  neighbours: 'vonNeumann',
  quantum: 0.01,
  values: { degrees: 20 },
  state: { heldAt: NaN },
  inputs: { heat: { port: port.number(), cells: [[20, 15]] } },
  outputs: { degrees: { port: port.number(), cells: [[20, 25]] } },
  rule({ degrees, next, state }) {
    if (!Number.isNaN(state.heldAt)) return;
    next.degrees = (degrees.own + degrees.sum()) / (1 + degrees.length - degrees.count(NaN));
    return 1;
  },
  // A cooled wall, whose cells never change.
  zones: [{ from: [8, 30], to: [31, 31], rule: () => undefined }],
  onInput({ next, state }, inputs) {
    next.degrees = state.heldAt = inputs.heat.at(-1);
    return 0;
  },
});

const Burner = atomic({
  name: 'Burner',
  outputs: { heat: port.number() },
  state: { isLit: false },
  timeAdvance: (s) => (s.isLit ? Infinity : 5),
  output: (_, out) => out.heat(500),
  internal: (s) => void (s.isLit = true),
});

const Thermometer = atomic({
  name: 'Thermometer',
  inputs: { degrees: port.number() },
  state: { degrees: 0 },
  external: (s, inputs) => void (s.degrees = inputs.degrees.at(-1)),
});

export default coupled('Kitchen', {}, (root) => {
  const plate = root.add('plate', Plate);
  root.connect(root.add('burner', Burner).out.heat, plate.in.heat);
  root.connect(plate.out.degrees, root.add('thermometer', Thermometer).in.degrees);
});

export const until = 1500;

export const summary = (run: States): object => ({
  thermometer: Math.round(run.stateOf('thermometer', Thermometer).degrees),
  warmCells: readCells(run, 'plate').filter((degrees) => degrees > 50).length,
});
