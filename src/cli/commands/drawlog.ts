import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { productOf } from '../../../native-free/columns.js';
import { ModelError, show, UsageError } from '../../core/errors.js';
import { hint } from '../../core/names.js';
import { AtomicFile } from '../../files/writing/atomic-write.js';
import { makeFolder } from '../../files/writing/destination.js';
import { findFile } from '../../formats/cdpp/files.js';
import { drawFrame } from '../../formats/cdpp/logs/drawing.js';
import { colourBy, colourOnRamp, readPalette, type Colour } from '../../formats/cdpp/logs/palette.js';
import { framePng } from '../../formats/cdpp/logs/picture.js';
import { readFrames, spacesInLog, type Frame, type LoggedSpace } from '../../formats/cdpp/logs/reader.js';
import { readGiven } from '../../formats/cdpp/model.js';
import { walk } from '../../formats/cdpp/structure/outline.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import { checkCount, demand } from '../../simulation/options/checks.js';
import { defineCommand, flag, type FlagValues } from '../options/flags.js';
import { CDPP_FLAGS, cdppParams, locateModel } from '../options/model.js';
import { counted } from '../output/format.js';
import { guardOutputs } from '../output/guard.js';
import type { Input } from '../output/input-files.js';
import { explainWriteError, warn, writeResult } from '../output/results.js';
import { standardOutput } from '../output/standard-streams.js';

const MOST_FRAMES = 1_000_000;

const FLAGS = {
  ...CDPP_FLAGS,
  model: flag.text('<file>', 'the .ma file, for the first values, which a classic log may lack'),
  space: flag.text('<name>', 'the cell space (default: the only one)'),
  port: flag.text('<name>', 'a neighbor port, in place of the value'),
  item: flag.number('<index>', 'of tuples (default: 0)'),
  from: flag.time('leave out earlier frames'),
  until: flag.time('leave out later frames'),
  every: flag.time('draw at these intervals, and not whenever a cell emits'),
  out: flag.text('<file>', 'for the text (default: standard output, unless there is --png)'),
  width: flag.number('<columns>', 'of a value (default: 10)'),
  precision: flag.number('<decimals>', '(default: 3)'),
  blankZeros: flag.switch('leave the cells with 0 empty'),
  png: flag.text('<folder>', 'write a picture of each frame here'),
  palette: flag.text('<file>', 'a .pal file (default: shades of blue)'),
  cellSize: flag.number('<pixels>', '(default: whatever makes about 600 across)'),
};

type DrawlogFlags = FlagValues<typeof FLAGS>;

export default defineCommand(['<log>', 'a classic log, or the index of one from CD++ 4.1'], FLAGS, drawlog);

async function drawlog(log: string, flags: DrawlogFlags): Promise<void> {
  const { width = 10, precision = 3, item = 0, blankZeros, out, png, cellSize, every } = flags;
  checkCount('--width', width, 100);
  checkCount('--cell-size', cellSize ?? 1, 1000);
  const isPrecision = Number.isInteger(precision) && precision >= 0 && precision <= 20;
  demand(isPrecision, '--precision', 'a whole number from 0 to 20', precision);
  demand(Number.isInteger(item) && item >= 0, '--item', 'a whole number from 0', item);
  demand(every === undefined || every > 0, '--every', 'a time above 0', every);
  if (png === undefined && (flags.palette ?? cellSize) !== undefined) {
    throw new UsageError('--palette and --cell-size need --png');
  }
  const { space, firstValues } = await chooseSpace(log, flags, item);
  const port = flags.port?.toLowerCase().replace(/^~/, '');
  const stem = space.name.replace(/[^\p{L}\d_-]/gu, '_');
  const isFrame = (name: string): boolean => name.startsWith(stem) && /^-\d{6,}\.png$/.test(name.slice(stem.length));
  const outputs = [
    { flag: '--png', path: png, holds: isFrame },
    { flag: '--out', path: out },
  ];
  const model = flags.model && locateModel(flags.model);
  await guardOutputs(outputs, { model, flags, others: filesOfLog(log, space) });
  const frames = (): Iterable<Frame> => select(readFrames(space, { port, item, firstValues }), flags);
  const colourOf = png === undefined ? undefined : colouring(flags.palette, frames);
  if (png !== undefined) explainWriteError(png, () => makeFolder(png));
  let count = 0;
  await writeText(out, async (write) => {
    for (const frame of frames()) {
      if (count === 0 && frame.timeMs > 0 && (flags.from ?? 0) === 0) {
        warn(['The log has no first values, so cells are undefined until they change. Give --model.']);
      }
      if (out !== undefined || png === undefined) {
        await write(drawFrame(frame, space.shape, { width, precision, blankZeros }));
      }
      if (png === undefined && standardOutput.loss !== undefined) return;
      const name = `${stem}-${String(count++).padStart(6, '0')}.png`;
      if (colourOf !== undefined) {
        writeResult(join(png as string, name), framePng(frame.values, space.shape, colourOf, cellSize));
      }
    }
    const atPort = flags.port === undefined ? '' : ` at ${show(flags.port)}`;
    if (count === 0) throw new ModelError(`${log} has no emission of ${show(space.name)}${atPort} to draw`);
  });
  if (png !== undefined) process.stdout.write(`${counted(count, 'frame')} in ${png}\n`);
}

/** Lists the files of a log. Those of an indexed log are named after the index, with a number appended. */
function filesOfLog(log: string, space: LoggedSpace): Input[] {
  const path = findFile(log) ?? log;
  const folder = dirname(path);
  const stem = basename(path).toLowerCase();
  const parts = readdirSync(folder).filter(
    (name) => name.toLowerCase().startsWith(stem) && /^\d\d+$/.test(name.slice(stem.length)),
  );
  const files = space.path === path ? [path] : [path, space.path, ...parts.map((name) => join(folder, name))];
  return files.map((file) => ({ path: file, role: 'the log' }));
}

type Chosen = { space: LoggedSpace; firstValues?: Float64Array };

/** Finds the cell space to draw. With --model, its shape and its first values come from there. */
async function chooseSpace(log: string, flags: DrawlogFlags, item: number): Promise<Chosen> {
  const spaces = spacesInLog(log);
  const names = spaces.map(({ name }) => name);
  if (spaces.length === 0) {
    throw new ModelError(`${log} names no cell. Is it a CD++ log, and are the files that it lists beside it?`);
  }
  if (flags.space === undefined && spaces.length > 1) {
    throw new UsageError(`Choose a space with --space: ${names.join(', ')}`);
  }
  const name = flags.space?.toLowerCase() ?? names[0];
  const space = spaces.find((each) => each.name === name);
  if (space === undefined) throw new UsageError(`${log} has no space ${show(name)}. ${hint(name, names)}`);
  if (flags.model === undefined) return { space };
  const path = locateModel(flags.model);
  const { cdpp } = await ModelFile.load(path, cdppParams(path, flags));
  const groups = cdpp === undefined ? [] : Array.from(walk(cdpp.outline), ({ outline }) => outline);
  const group = groups.find((each) => each.name === name);
  if (group?.kind !== 'space') throw new UsageError(`${flags.model} has no CD++ cell space ${show(name)}`);
  const firstValues = Float64Array.from(
    { length: productOf(group.shape) },
    (_, cell) => [group.firstValues.at(cell)].flat()[item] ?? NaN,
  );
  return { space: { ...space, shape: group.shape }, firstValues };
}

/** Picks the frames from `from` to `until`. With `every`, it yields the state at each such interval instead. */
function* select(frames: Iterable<Frame>, { from = 0, until = Infinity, every }: DrawlogFlags): Generator<Frame> {
  let held: Frame | undefined;
  let ticks = 0;
  function* repeatWhile(isDue: (timeMs: number) => boolean): Generator<Frame> {
    for (let timeMs; isDue((timeMs = from + ticks * (every as number))) && timeMs <= until; ticks++) {
      if (ticks === MOST_FRAMES) throw new UsageError(`--every would make more than ${MOST_FRAMES} frames`);
      if (held !== undefined) yield { ...held, timeMs };
    }
  }
  for (const frame of frames) {
    if (every !== undefined) yield* repeatWhile((timeMs) => timeMs < frame.timeMs);
    if (frame.timeMs > until) return;
    if (every !== undefined) held = { ...frame, values: frame.values.slice() };
    else if (frame.timeMs >= from) yield frame;
  }
  // Without --until, the last frame is the first that shows the end of the log.
  const end = until < Infinity ? Infinity : (held?.timeMs ?? 0) + (every ?? 0);
  if (every !== undefined) yield* repeatWhile((timeMs) => timeMs < end);
}

function colouring(paletteFile: string | undefined, frames: () => Iterable<Frame>): (value: number) => Colour {
  if (paletteFile !== undefined) {
    const palette = readPalette(readGiven(paletteFile));
    return (value) => colourBy(palette, value);
  }
  let least = Infinity;
  let most = -Infinity;
  for (const { values } of frames()) {
    const finite = values.filter(Number.isFinite);
    least = finite.reduce((one, other) => Math.min(one, other), least);
    most = finite.reduce((one, other) => Math.max(one, other), most);
  }
  return (value) => colourOnRamp((value - least) / (most - least || 1));
}

/** Streams text to standard output, or to a file that appears only when it is whole. */
async function writeText(
  path: string | undefined,
  produce: (write: (text: string) => unknown) => Promise<void>,
): Promise<void> {
  if (path === undefined) return produce((text) => new Promise((resolve) => process.stdout.write(text, resolve)));
  const file = explainWriteError(path, () => new AtomicFile(path));
  try {
    await produce((text) => explainWriteError(path, () => file.write(text)));
    explainWriteError(path, () => file.commit());
  } finally {
    file.close();
  }
}
