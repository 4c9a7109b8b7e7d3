// Lays out a call tree as a flame graph, and sums its samples. A frame is as wide as its share of the samples, and its
// children stand side by side on top of it.
import type { Frame } from '../../experiments/profiles/call-tree.js';

/** A narrower frame would have less than a pixel. It appears when the user zooms in. */
const LEAST_WIDTH = 1 / 2000;

export interface Box {
  readonly frame: Frame;
  /** The frames from the root up to this one. */
  readonly path: readonly Frame[];
  /** This and `width` are shares of the graph's width. */
  readonly left: number;
  readonly width: number;
}

/** `zoom` is the path to the frame that fills the width. Its callers fill the rows below it. */
export function boxesOf(zoom: readonly Frame[]): Box[] {
  const boxes = zoom.map((frame, row): Box => ({ frame, path: zoom.slice(0, row + 1), left: 0, width: 1 }));
  const widest = boxes[boxes.length - 1];
  function addChildren({ frame: caller, path, left }: Box): void {
    for (const frame of caller.children) {
      const box = { frame, path: [...path, frame], left, width: frame.samples / widest.frame.samples };
      left += box.width;
      if (box.width < LEAST_WIDTH) continue;
      boxes.push(box);
      addChildren(box);
    }
  }
  addChildren(widest);
  return boxes;
}

export function labelOf({ name, place }: Frame): string {
  return place === '' ? name : `${name} ${place}`;
}

export function ownSamplesOf({ samples, children }: Frame): number {
  return children.reduce((rest, child) => rest - child.samples, samples);
}

/** The samples with a matching frame on their stack. Each counts once, however many of its frames match. */
export function samplesWithin(frame: Frame, matches: (frame: Frame) => boolean): number {
  return matches(frame) ? frame.samples : frame.children.reduce((sum, child) => sum + samplesWithin(child, matches), 0);
}

/** The functions from `root` upwards, each with its own samples over all call paths, the busiest first. */
export function busiestFunctions(root: Frame): { frame: Frame; samples: number }[] {
  const totals = new Map<string, { frame: Frame; samples: number }>();
  function add(frame: Frame): void {
    const label = labelOf(frame);
    totals.set(label, { frame, samples: (totals.get(label)?.samples ?? 0) + ownSamplesOf(frame) });
    frame.children.forEach(add);
  }
  add(root);
  return [...totals.values()].filter(({ samples }) => samples > 0).sort((one, other) => other.samples - one.samples);
}
