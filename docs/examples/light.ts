import { atomic, coupled, field, KEEP_SCHEDULE, port, type States } from 'warpdevs';

export const Light = atomic({
  name: 'Light',
  inputs: { button: port<string>() },
  outputs: { shows: port<string>() },
  state: { colour: field.oneOf('red', 'green', 'off'), changes: 0 },
  timeAdvance: (s) => ({ red: 3, green: 2, off: Infinity })[s.colour],
  output(s, out) {
    out.shows(s.colour === 'red' ? 'green' : 'red');
  },
  internal(s) {
    s.colour = s.colour === 'red' ? 'green' : 'red';
    s.changes++;
  },
  external(s, inputs) {
    const wanted = inputs.button.at(-1) === 'off' ? 'off' : 'red';
    if (wanted === s.colour) return KEEP_SCHEDULE;
    s.colour = wanted;
  },
});

export default coupled(
  'Crossing',
  { inputs: { button: port<string>() }, outputs: { shows: port<string>() } },
  (root) => {
    const light = root.add('light', Light);
    root.connect(root.in.button, light.in.button);
    root.connect(light.out.shows, root.out.shows);
  },
);

export const until = 20;
export const stopWhen = { light: (state: { changes: number }): boolean => state.changes >= 100 };
export const summary = (run: States): unknown => run.stateOf('light');
