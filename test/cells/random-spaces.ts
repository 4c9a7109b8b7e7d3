import fc from 'fast-check';

export const space = fc.integer({ min: 1, max: 4 }).chain((dimensions) => {
  const each = (item) => fc.array(item, { minLength: dimensions, maxLength: dimensions });
  return fc.record({
    shape: each(fc.integer({ min: 1, max: [20, 7, 4, 3][dimensions - 1] })),
    offsets: fc.uniqueArray(each(fc.integer({ min: -2, max: 3 })), { selector: String, maxLength: 5 }),
    wrapped: fc.boolean(),
    delay: fc.constantFrom('transport', 'inertial'),
    salt: fc.nat(999),
  });
});
