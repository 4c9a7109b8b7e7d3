// For the figures on schedulers: 1000 models without couplings, which tick at whole times, at random ones, or never.
import { atomic, coupled, field, type Definition } from 'warpdevs';

/** With a finite `period`, those that collide do so only in every other period. */
export const params = { active: 1000, colliding: 0, period: Infinity };

const Ticker = atomic({
  name: 'Ticker',
  params: { isActive: true, collides: false, period: Infinity },
  state: { gap: 1, rng: field.random() },
  timeAdvance: (s) => (s.isActive ? s.gap : Infinity),
  internal(s) {
    const collides = s.collides && Math.floor(s.time / s.period) % 2 === 0;
    s.gap = collides ? Math.floor(s.time) + 1 - s.time : s.rng.uniform(0.5, 1.5);
  },
});

export default function tickers({ active, colliding, period }: typeof params): Definition {
  return coupled('Tickers', {}, (root) => {
    for (let index = 0; index < 1000; index++) {
      root.add(`ticker${index}`, Ticker, { isActive: index < active, collides: index < colliding, period });
    }
  });
}
