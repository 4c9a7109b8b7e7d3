// Colours for the values of cells, from a CD++ `.pal` file or from a default ramp.
import { forEachLine } from '../structure/data-files.js';
import type { Scanner } from '../text/scanner.js';
import { SourceError, type SourceFile } from '../text/source.js';

export type Colour = readonly [red: number, green: number, blue: number];

/** The colour for `low <= value < high`, or for that one value if `low` equals `high`. */
export interface PaletteEntry {
  readonly low: number;
  readonly high: number;
  readonly colour: Colour;
}

const UNDEFINED_COLOUR: Colour = [200, 200, 200];
const UNLISTED_COLOUR: Colour = [255, 255, 255];
/** The colours from the least value to the greatest, which are used if there is no palette. */
const RAMP: readonly Colour[] = [
  [255, 255, 255],
  [86, 180, 233],
  [0, 40, 90],
];

/**
 * Reads a `.pal` file. One layout has lines such as `[0;1] 255 0 0`. The other starts with `VALIDSAVEDFILE`, and lists
 * all the colours and then all the ranges.
 */
export function readPalette(file: SourceFile): PaletteEntry[] {
  const lines: Scanner[] = [];
  forEachLine(file, (scanner) => {
    if (!scanner.isDone && scanner.peek(/[%#]/y) === undefined) lines.push(scanner);
  });
  if (lines.length === 0) throw new SourceError({ file, offset: 0 }, 'the palette is empty');
  if (lines[0].peek('validsavedfile') === undefined) {
    return lines.map((line) => {
      line.expect('[', 'a line such as [0;1] 255 0 0');
      const range = readRange(line);
      line.expect(/[\])[]/y, '"]"');
      return { ...range, colour: readColour(line) };
    });
  }
  const count = (lines.length - 1) / 2;
  if (!Number.isInteger(count)) lines[lines.length - 1].fail('there must be as many ranges as colours');
  return lines
    .slice(1, 1 + count)
    .map((line, index) => ({ colour: readColour(line), ...readRange(lines[1 + count + index]) }));
}

/**
 * The first entry that covers the value gives the colour. If none does, an entry whose range ends at the value is used.
 */
export function colourBy(palette: readonly PaletteEntry[], value: number): Colour {
  if (Number.isNaN(value)) return UNDEFINED_COLOUR;
  const entry =
    palette.find(({ low, high }) => value === low || (value > low && value < high)) ??
    palette.find(({ high }) => value === high);
  return entry?.colour ?? UNLISTED_COLOUR;
}

/** Interpolates a colour of the default ramp. `share` is from 0 to 1. */
export function colourOnRamp(share: number): Colour {
  if (Number.isNaN(share)) return UNDEFINED_COLOUR;
  const place = Math.max(0, Math.min(1, share)) * (RAMP.length - 1);
  const below = Math.min(RAMP.length - 2, Math.floor(place));
  return RAMP[below].map((part, index) =>
    Math.round(part + (place - below) * (RAMP[below + 1][index] - part)),
  ) as unknown as Colour;
}

function readRange(line: Scanner): { low: number; high: number } {
  const low = line.number();
  line.expect(/[;,]/y, '";"');
  return { low, high: line.number() };
}

function readColour(line: Scanner): Colour {
  return [0, 1, 2].map(() => {
    const place = line.place;
    const part = line.whole('red, green and blue, from 0 to 255');
    line.take(',');
    return part >= 0 && part <= 255 ? part : line.fail('a part of a colour is from 0 to 255', place);
  }) as unknown as Colour;
}
