import { atomic, port } from 'warpdevs';

export const Scaler = atomic({
  name: 'Scaler',
  params: { factor: 1, delay: 0 },
  inputs: { in: port.number() },
  outputs: { out: port.number() },
  state: { result: 0, isBusy: false },
  timeAdvance: (s) => (s.isBusy ? s.delay : Infinity),
  output: (s, out) => out.out(s.result),
  internal: (s) => void (s.isBusy = false),
  external(s, inputs) {
    s.result = s.factor * inputs.in.at(-1);
    s.isBusy = true;
  },
});
