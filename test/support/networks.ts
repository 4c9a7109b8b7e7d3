// Descriptions for `fixtures/random-network.ts`.
import fc from 'fast-check';
import { scatterer, virtualCluster } from './options.js';

const list = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength, size: 'max' });
const behaviour = {
  delays: list(fc.constantFrom(0, 0.5, 1, 1, 2, 'odd', 'odd', null), 1, 4),
  sends: list(fc.nat(3), 1, 3),
  keeps: fc.nat(4),
  ownConfluent: fc.boolean(),
};
const leaf = fc.record({ kind: fc.nat(3), salt: fc.nat(999) });
const node = (depth) =>
  fc.record({
    parts: list(depth === 0 ? leaf : fc.oneof(leaf, node(depth - 1)), depth === 3 ? 2 : 0, 5),
    wires: list(fc.tuple(fc.nat(59), fc.nat(59), fc.nat(5), fc.nat(99)), 2, 14),
  });

export const network = fc.record({ kinds: list(fc.record(behaviour), 1, 4), root: node(3) });

const rarely = (value) => fc.oneof({ arbitrary: fc.constant(0), weight: 5 }, { arbitrary: value, weight: 1 });
const quirks = fc.record({
  hoards: fc.boolean(),
  draws: fc.boolean(),
  isAbsolute: fc.boolean(),
  floodsOneIn: rarely(fc.integer({ min: 2, max: 9 })),
  ignoresOneIn: fc.constantFrom(0, 0, 1, 2),
  throwsOneIn: rarely(fc.integer({ min: 30, max: 600 })),
  loopsOneIn: rarely(fc.integer({ min: 30, max: 600 })),
});
const flat = fc.record({
  parts: list(leaf, 4, 24),
  wires: list(fc.tuple(fc.nat(999), fc.nat(999), fc.nat(5), fc.nat(99)), 8, 50),
});

/** Also with objects in states, random streams, exceptions and zero-time loops, and often with more couplings. */
export const unrulyNetwork = fc.record({
  kinds: list(fc.record({ ...behaviour, quirks }), 1, 4),
  root: fc.oneof(node(3), flat),
});

export { scatterer };

/** Options for a virtual cluster that suit any model. */
export const cluster = virtualCluster.map(({ copy, stateSaving, relocator, ...options }) => ({
  ...options,
  copy: copy === 'none' ? 'deep' : copy,
  stateSaving: stateSaving === 'shallow' || stateSaving === 'assign' ? 'deep' : stateSaving,
  // Those rules name a model of the random networks.
  relocator: Array.isArray(relocator) ? 'none' : relocator,
}));
