import { atomic, port } from 'warpdevs';

/** Sends the sum of each bag, times a factor. */
export const Scaler = atomic({
  name: 'Scaler',
  params: { factor: 1 },
  inputs: { in: port.number() },
  outputs: { out: port.number() },
  state: { sum: 0, isBusy: false },
  timeAdvance: (s) => (s.isBusy ? 0 : Infinity),
  output: (s, out) => out.out(s.sum),
  internal: (s) => void (s.isBusy = false),
  external(s, inputs) {
    s.sum = s.factor * [...inputs.in].reduce((sum, value) => sum + value);
    s.isBusy = true;
  },
});
