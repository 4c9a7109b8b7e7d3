import { atomic, field, type Self } from 'warpdevs';

const params = { mean: 2 };
const state = { delay: 0, ticks: 0, rng: field.random() };

function drawDelay(s: Self<typeof params, typeof state>): void {
  s.delay = s.rng.exponential(s.mean);
}

export default atomic({
  name: 'Ticker',
  params,
  state,
  init: drawDelay,
  timeAdvance: (s) => s.delay,
  internal(s) {
    s.ticks++;
    drawDelay(s);
  },
});
