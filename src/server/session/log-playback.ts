import { basename } from 'node:path';
import { productOf } from '../../../native-free/columns.js';
import { messageOf, ModelError } from '../../core/errors.js';
import { readFrames, spacesInLog, type FrameOptions, type LoggedSpace } from '../../formats/cdpp/logs/reader.js';
import { readCdppModel } from '../../formats/cdpp/model.js';
import type { CellGroup } from '../../formats/cdpp/structure/cell-group.js';
import { walk } from '../../formats/cdpp/structure/outline.js';
import { INITIAL_CLOCK, type Grid, type RunInfo } from '../shared/protocol.js';
import { packOften } from '../shared/wire.js';
import type { Frame, SourceFile } from './messages.js';
import { findSibling, paletteBeside, requireInsideFolder } from './related-files.js';
import { packCells } from './views/grids.js';

/** A cell space of a log, and how to read each of its channels. */
interface LoggedGrid {
  readonly space: LoggedSpace;
  readonly channels: readonly (FrameOptions & { readonly name: string })[];
}

/** Yields frames that show each cell space of a CD++ log through time. */
export async function* framesOfLog(source: SourceFile): AsyncGenerator<Frame> {
  const name = basename(source.path);
  const spaces = spacesInLog(source.path);
  if (spaces.length === 0) {
    throw new ModelError(`${name} names no cell. Is it a CD++ log, and are the files that it lists beside it?`);
  }
  for (const { path } of spaces) requireInsideFolder(source, path);
  const groups = groupsBeside(source);
  const loggedGrids = spaces.map((space) => loggedGridOf(space, groups.get(space.name)));
  const grids = loggedGrids.map(({ space: { name, shape }, channels }): Grid => ({
    name,
    shape,
    across: 1,
    channels: channels.map(({ name }) => ({ name })),
  }));
  const info: RunInfo = {
    name: name.replace(/\.log$/i, ''),
    atomics: 0,
    workers: 1,
    isReplay: true,
    timeUnit: 'ms',
    grids,
    palette: await paletteBeside(source),
  };
  let clock = INITIAL_CLOCK;
  yield { state: 'running', clock, scenes: [], info };
  for (const [grid, { space, channels }] of loggedGrids.entries()) {
    for (const [channel, options] of channels.entries()) {
      for (const { timeMs: time, values } of readFrames(space, options)) {
        const bytes = packOften({ ...packCells(values), time });
        clock = { ...clock, time: Math.max(clock.time, time) };
        yield { state: 'running', clock, scenes: [{ spec: { kind: 'cells', grid, channel }, time, bytes }] };
      }
    }
  }
  yield { state: 'done', clock, scenes: [] };
}

/**
 * Reads the cell spaces of the `.ma` file beside the log. A classic log has neither the first values nor the cells that
 * never take part, but its model has both.
 */
function groupsBeside(source: SourceFile): Map<string, CellGroup> {
  const path = findSibling(source, '.ma');
  try {
    const outlines = path === undefined ? [] : Array.from(walk(readCdppModel(path).outline), ({ outline }) => outline);
    return new Map(outlines.flatMap((outline) => (outline.kind === 'space' ? [[outline.name, outline]] : [])));
  } catch (error) {
    console.warn(`warning: The log is shown without the first values of its model: ${messageOf(error)}`);
    return new Map();
  }
}

function loggedGridOf(space: LoggedSpace, group: CellGroup | undefined): LoggedGrid {
  if (group === undefined) return { space, channels: [{ name: 'value' }] };
  const { shape, firstValues: given, channels: ports } = group;
  const firstValues = new Float64Array(productOf(shape)).map((_, cell) => [given.at(cell)].flat()[0]);
  return {
    space: { ...space, shape },
    channels: [{ name: 'value', firstValues }, ...ports.map((port) => ({ name: `~${port}`, port, firstValues }))],
  };
}
