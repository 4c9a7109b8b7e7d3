// Takes the nearest multiple of pi/2 off an angle, as fdlibm does. Cody and Waite's method subtracts pi/2 in pieces
// whose multiples are exact. Above 2^20 * pi/2, Payne and Hanek's multiplies by only those digits of 2/pi that matter.
import { exponentOf, highWord, twoTo } from './bits.js';

/** Three pieces of pi/2 with 33 bits each. `RESTS` has what is left of pi/2 after each piece. */
const PIECES = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487111665e-21];
const RESTS = [6.077100506506192e-11, 2.0222662487959506e-21, 8.4784276603689e-32];
const [FIRST_PIECE, FIRST_REST] = [PIECES[0], RESTS[0]];
/** A further piece is needed when more bits than this have cancelled. */
const MOST_CANCELLED = [16, 49];

/**
 * Replaces the finite angle `angle[0]` >= 0 by a head and a tail, whose sum is within about pi/4 of 0. Returns the
 * number of quarter turns that it took off, of which only the last two bits count.
 */
export function reduceAngle(angle: Float64Array): number {
  const x = angle[0];
  const size = highWord(x);
  if (size > 0x413921fb) return reduceLargeAngle(angle);
  const turns = size <= 0x3fe921fb ? 0 : size < 0x4002d97c ? 1 : (x * (2 / Math.PI) + 0.5) | 0;
  const major = x - turns * FIRST_PIECE;
  const minor = turns * FIRST_REST;
  angle[0] = major - minor;
  angle[1] = major - angle[0] - minor;
  if (turns >= 32 || (turns > 0 && size === highWord(turns * (Math.PI / 2)))) {
    angle[0] = x;
    reduceWithCancellation(angle, turns);
  }
  return turns;
}

function reduceWithCancellation(angle: Float64Array, turns: number): void {
  const exponent = highWord(angle[0]) >> 20;
  let major = angle[0] - turns * FIRST_PIECE;
  let minor = turns * FIRST_REST;
  if (turns === 1) {
    major -= PIECES[1];
    minor = RESTS[1];
  } else {
    for (let piece = 1; piece < PIECES.length; piece++) {
      if (exponent - (highWord(Math.abs(major - minor)) >> 20) <= MOST_CANCELLED[piece - 1]) break;
      const [before, part] = [major, turns * PIECES[piece]];
      major = before - part;
      minor = turns * RESTS[piece] - (before - major - part);
    }
  }
  angle[0] = major - minor;
  angle[1] = major - angle[0] - minor;
}

/** The digits of 2/pi in base 2^24. */
// prettier-ignore
const TWO_OVER_PI = [
  0xa2f983, 0x6e4e44, 0x1529fc, 0x2757d1, 0xf534dd, 0xc0db62, 0x95993c, 0x439041, 0xfe5163, 0xabdebb, 0xc561b7,
  0x246e3a, 0x424dd2, 0xe00649, 0x2eea09, 0xd1921c, 0xfe1deb, 0x1cb129, 0xa73ee8, 0x8235f5, 0x2ebb44, 0x84e99c,
  0x7026b4, 0x5f7e41, 0x3991d6, 0x398353, 0x39f49c, 0x845f8b, 0xbdf928, 0x3b1ff8, 0x97ffde, 0x05980f, 0xef2f11,
  0x8b5a0a, 0x6d1f6d, 0x367ecf, 0x27cb09, 0xb74f46, 0x3f669e, 0x5fea2d, 0x7527ba, 0xc7ebe5, 0xf17b3d, 0x0739f7,
  0x8a5292, 0xea6bfb, 0x5fb11f, 0x8d5d08, 0x560330, 0x46fc7b, 0x6babf0, 0xcfbc20, 0x9af436, 0x1da9e3, 0x91615e,
  0xe61b08, 0x659985, 0x5f14a0, 0x68408d, 0xffd880, 0x4d7327, 0x310606, 0x1556ca, 0x73a8c9, 0x60e27b, 0xc08c6b,
];
/** pi/2 in pieces of 24 bits. */
const HALF_PI = [
  1.570796251296997, 7.549789415861596e-8, 5.390302529957765e-15, 3.282003415807913e-22, 1.270655753080676e-29,
];
const BASE = 0x1000000;
const LEAST_DIGITS = 5;

function reduceLargeAngle(angle: Float64Array): number {
  const exponent = exponentOf(angle[0]) - 23;
  const scaled = angle[0] / twoTo(exponent);
  const digits = [scaled, (scaled % 1) * BASE, ((scaled * BASE) % 1) * BASE].map(Math.floor);
  // The columns of the long multiplication before this one add only whole turns.
  const first = Math.max(0, Math.trunc((exponent - 3) / 24));
  let product = 0n;
  for (let column = first, end = first + LEAST_DIGITS; ;) {
    for (; column < end; column++) {
      const sum = digits.reduce((total, digit, place) => total + digit * (TWO_OVER_PI[column - place] ?? 0), 0);
      product = (product << 24n) + BigInt(sum);
    }
    const fractionBits = 24 * end - exponent;
    const fraction = BigInt.asIntN(fractionBits, product);
    const terms = termsOf(fraction < 0n ? -fraction : fraction, twoTo(-fractionBits));
    if (terms.length >= LEAST_DIGITS) {
      multiplyByHalfPi(terms, fraction < 0n ? -1 : 1, angle);
      return Number(((product - fraction) >> BigInt(fractionBits)) & 3n);
    }
    end += LEAST_DIGITS - terms.length;
  }
}

/** Returns `count` times `unit` as a sum of numbers with 24 bits each, the largest first. */
function termsOf(count: bigint, unit: number): number[] {
  const terms = [];
  for (; count > 0n; count >>= 24n, unit *= BASE) terms.unshift(Number(count & 0xffffffn) * unit);
  return terms;
}

function multiplyByHalfPi(terms: readonly number[], sign: number, result: Float64Array): void {
  const columns = terms.map((_, column) =>
    HALF_PI.reduce((sum, piece, place) => sum + piece * (terms[column - place] ?? 0), 0),
  );
  const total = columns.reduceRight((sum, column) => sum + column);
  result[0] = sign * total;
  result[1] = sign * columns.reduce((sum, column) => sum + column, -total);
}
