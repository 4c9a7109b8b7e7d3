// The checkpoint beside this file was saved at time 2 with OTHER_TANH=1. Neither file may change.
import { env } from 'node:process';
import { atomic, coupled } from 'warpdevs';

if (env.OTHER_TANH === '1') Math.tanh = () => 0;

const Ticker = atomic({ name: 'Ticker', state: { n: 0 }, timeAdvance: () => 1, internal: (s) => void s.n++ });

export default coupled('Pair', {}, (root) => ['a', 'b'].forEach((name) => root.add(name, Ticker)));

export const summary = (run) => ({ n: run.stateOf('b').n });
