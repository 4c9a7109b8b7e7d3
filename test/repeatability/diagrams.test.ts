import { expect, test } from 'vitest';
import { acting, stateAfter } from '../formats/diagrams/support.js';

// From Node 24 on, the engine's own power has another last bit here.
test.each(['n = n ** 1.7', 'n = Math.pow(n, 1.7)', 'const portableMath = n; n = portableMath ** 1.7'])(
  "in a diagram, %s gives Node 20's value",
  (action) => expect(stateAfter(acting(action, ['n', 'number', '0.004'])).n).toBe(0.00008384979115751666),
);
