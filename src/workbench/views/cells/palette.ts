// Turns the values of cells into pixels, by a ramp or by bands of colour. A pixel has the byte order of an ImageData.
import type { Channel, ColourBand } from '../../../server/shared/protocol.js';
import { HUES } from '../../ui/theme.js';

export interface Band extends ColourBand {
  readonly name?: string;
  /** Whether the band's cells are left out, so that one can look past them. */
  readonly isHidden?: boolean;
}

export interface Ramp {
  readonly stops: readonly string[];
  readonly low: number;
  readonly high: number;
}

export type Palette = Ramp | { readonly bands: readonly Band[] };

export const RAMPS = {
  ember: ['#262158', '#632183', '#ad2f68', '#e8562f', '#fba81f', '#fdf6b2'],
  ocean: ['#101b3f', '#1d4e89', '#1b8fa6', '#4cc9a0', '#e4f7b5'],
  diverging: ['#2a5cc4', '#93b8f0', '#f3f1ec', '#f2a07b', '#c22b35'],
  grey: ['#111111', '#f5f5f5'],
};

const SHADES = 256;
const MAX_WHOLE_BANDS = 9;
const BACKGROUND = '#2b3154';
export const UNDEFINED_PIXEL = pixelOf('#8b8f9c');
/** The colour of a value that is in no band. */
const UNMATCHED_PIXEL = pixelOf('#d5d7de');
export const HIDDEN_PIXEL = 0;

/** The range of the values that a channel has had so far, and whether they were all whole numbers. */
export interface Extent {
  low: number;
  high: number;
  isWhole: boolean;
}

/** Extends an extent to include the finite values. */
export function widen(extent: Extent, values: ArrayLike<number>): void {
  let { low, high, isWhole } = extent;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
    isWhole &&= Number.isInteger(value);
  }
  Object.assign(extent, { low, high, isWhole });
}

/** The automatic palette: a colour for each choice or each of a few small whole numbers, and otherwise a ramp. */
export function paletteFor({ choices }: Channel, { low, high, isWhole }: Extent): Palette {
  const bandOf = (value: number, name?: string): Band => ({
    low: value,
    high: value,
    name,
    colour: value === 0 ? BACKGROUND : (HUES.at((value > 0 ? value - 1 : value) % HUES.length) as string),
  });
  if (choices !== undefined) return { bands: choices.map((name, value) => bandOf(value, name)) };
  if (low > high) return { bands: [] };
  if (!isWhole || high - low >= MAX_WHOLE_BANDS || Math.abs(low) > MAX_WHOLE_BANDS) {
    return { stops: RAMPS.ember, low, high };
  }
  return { bands: Array.from({ length: high - low + 1 }, (_, index) => bandOf(low + index)) };
}

/** Cuts a ramp into bands, as a start for editing. */
export function bandsOf({ stops, low, high }: Ramp): Band[] {
  const edge = (index: number): number => Number((low + ((high - low) * index) / stops.length).toPrecision(4));
  return stops.map((colour, index) => ({
    low: index === 0 ? -Infinity : edge(index),
    high: index === stops.length - 1 ? Infinity : edge(index + 1),
    colour,
  }));
}

export function colourCells(values: ArrayLike<number>, palette: Palette): Uint32Array {
  const pixels = new Uint32Array(values.length);
  // A bound must be rounded as the values were, or a value right on it could fall short.
  const round = values instanceof Float32Array ? Math.fround : Number;
  if (!('bands' in palette)) return shadeCells(values, palette, pixels);
  const pixelFor = bandPicker(palette.bands, round);
  for (let index = 0; index < pixels.length; index++) {
    pixels[index] = Number.isNaN(values[index]) ? UNDEFINED_PIXEL : pixelFor(values[index]);
  }
  return pixels;
}

function bandPicker(given: readonly Band[], round: (bound: number) => number): (value: number) => number {
  const bands = given.map(({ low, high, colour, isHidden }) => ({
    low: round(low),
    high: round(high),
    pixel: isHidden === true ? HIDDEN_PIXEL : pixelOf(colour),
  }));
  return (value) => {
    for (const { low, high, pixel } of bands) if (value === low || (value > low && value < high)) return pixel;
    // As in the pictures of `drawlog`, a band includes its upper end if no other band does.
    for (const { high, pixel } of bands) if (value === high) return pixel;
    return UNMATCHED_PIXEL;
  };
}

/** The loop calls no function of its own for a cell, since V8 would box each double that is passed to one. */
function shadeCells(values: ArrayLike<number>, { stops, low, high }: Ramp, pixels: Uint32Array): Uint32Array {
  const shades = shadesOf(stops);
  const perUnit = high === low ? 0 : (SHADES - 1) / (high - low);
  for (let index = 0; index < pixels.length; index++) {
    const shade = (values[index] - low) * perUnit;
    pixels[index] = Number.isNaN(values[index])
      ? UNDEFINED_PIXEL
      : shades[shade > 0 ? (shade < SHADES ? shade | 0 : SHADES - 1) : 0];
  }
  return pixels;
}

function shadesOf(stops: Ramp['stops']): Uint32Array {
  const pixels = stops.map(pixelOf);
  return Uint32Array.from({ length: SHADES }, (_, shade) => {
    const place = (shade / (SHADES - 1)) * (stops.length - 1);
    const below = pixels[Math.floor(place)];
    const above = pixels[Math.ceil(place)];
    const mix = (shift: number): number =>
      Math.round(((below >> shift) & 255) * (1 - (place % 1)) + ((above >> shift) & 255) * (place % 1)) << shift;
    return mix(0) | mix(8) | mix(16) | mix(24);
  });
}

function pixelOf(colour: string): number {
  const rgb = parseInt(colour.slice(1), 16);
  return (0xff000000 | ((rgb & 255) << 16) | (rgb & 0xff00) | (rgb >> 16)) >>> 0;
}
