// Arguments for elementary functions, the same on every engine: random ones of all sizes, and those at which the methods
// change their ways. They are made with exact operations only.
const view = new DataView(new ArrayBuffer(8));

function fromWords(high, low) {
  view.setInt32(0, high);
  view.setInt32(4, low);
  return view.getFloat64(0);
}

const twoTo = (exponent) => fromWords((1023 + exponent) << 20, 0);

// prettier-ignore
export const SPECIAL = [
  0, 0.5, 1, 2, 3, 10, 1024, 1074, 1075, 1e22, Infinity, NaN, Number.MIN_VALUE, Number.MAX_VALUE, Number.MAX_SAFE_INTEGER,
  twoTo(31) + 1, twoTo(32) + 1, twoTo(53), twoTo(65), 1 - twoTo(-53), 1 + twoTo(-52),
  // No double is nearer to a multiple of pi/2.
  6381956970095103 * twoTo(797),
].flatMap((x) => [x, -x]);

// prettier-ignore
const THRESHOLDS = [
  ...[-1022, -57, -55, -54, -29, -28, -27, -1, 0, 1, 28, 31, 53, 64, 66].map(twoTo),
  0.3, 7 / 16, 0.6743, 11 / 16, 0.78125, 0.975, 19 / 16, 39 / 16, 22, 700, 709.7822265625, 709.782712893384,
  710.4758600739439, 745.1332191019411, Math.SQRT2 - 1, 1 - Math.SQRT1_2, 56 * Math.LN2, twoTo(19) * Math.PI,
  fromWords(0x3fe59428, 0),
];
const FRACTIONS = [0, 0x3988e, 0x6147a, 0x6a09d, 0x6b851, 0xbb67a, 0xffffd];

/** Gives a function that draws the next argument. */
export function drawingArguments() {
  let state = 1;
  const word = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    return (state ^= state << 5);
  };
  const below = (count) => (word() >>> 0) % count;
  const pick = (items) => items[below(items.length)];
  const unit = () => fromWords(0x3ff00000 | below(1 << 20), word()) - 1;
  const near = (x) => {
    view.setFloat64(0, x);
    const [high, low] = [view.getInt32(0), view.getInt32(4)];
    return below(2) === 0
      ? fromWords(high, low ^ (word() >>> below(32)))
      : fromWords(high + below(5) - 2, pick([0, -1, word()]));
  };
  const sizes = [
    () => fromWords(word(), word()),
    () => fromWords(word() >>> (12 + below(20)), word()),
    () => unit() * pick([1, 1, 10, 800]),
    () => (1 + unit()) * twoTo(below(140) - 70),
    () => 1 + (unit() - 0.5) * twoTo(-below(53)),
    () => below(400),
    () => pick(SPECIAL),
    () => near(pick(THRESHOLDS)),
    () => near(((1 + below(140)) * Math.PI) / 4),
    () => near((Math.ceil(unit() * twoTo(below(40))) * Math.PI) / 2),
    () => near(((1 + below(pick([6, 2200]))) * Math.LN2) / 2),
    () => near(fromWords(((1020 + below(6)) << 20) | pick(FRACTIONS), 0)) - below(2),
  ];
  return () => pick([1, 1, -1]) * pick(sizes)();
}
