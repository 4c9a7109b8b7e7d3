import { atomic, type States } from 'warpdevs';

export default atomic({
  name: 'Lease',
  state: { nextRent: 1 / 3, expiry: 1, payments: 0 },
  nextEventTime: (s) => Math.min(s.nextRent, s.expiry),
  internal(s) {
    if (s.isDue(s.nextRent)) {
      s.payments++;
      s.nextRent += 1 / 3;
    }
    if (s.isDue(s.expiry)) s.nextRent = s.expiry = Infinity;
  },
});

export const summary = (run: States): object => ({ payments: run.stateOf('Lease').payments });
