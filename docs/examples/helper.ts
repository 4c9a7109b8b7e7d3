import { atomic, field, type Self } from 'warpdevs';

const params = { meanGap: 2 };
const state = { gap: 0, rng: field.random() };

function drawGap(s: Self<typeof params, typeof state>): void {
  s.gap = s.rng.exponential(s.meanGap);
}

export default atomic({ name: 'Ticker', params, state, init: drawGap, internal: drawGap, timeAdvance: (s) => s.gap });
