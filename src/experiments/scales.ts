import { extent, nice, ticks } from 'd3-array';
import type { Value } from './design.js';

const MOST_NAMED_TICKS = 8;

export interface Scale<Subject> {
  /** From 0 at the start of the axis to 1 at its end. */
  share(value: Subject): number;
  readonly ticks: readonly Subject[];
}

export function linearScale(values: readonly number[]): Scale<number> {
  const [least = 0, most = 1] = extent(values);
  const margin = least === most ? Math.abs(least) / 10 || 1 : 0;
  const [start, end] = nice(least - margin, most + margin, 5);
  return { share: (value) => (value - start) / (end - start), ticks: ticks(start, end, 5) };
}

/** Evenly spaced, for values that are no finite numbers. */
export function categoryScale(values: readonly Value[]): Scale<Value> {
  const places = new Map(values.map((value, index) => [value, (index + 0.5) / values.length]));
  const stride = Math.ceil(values.length / MOST_NAMED_TICKS);
  return { share: (value) => places.get(value) as number, ticks: values.filter((_, index) => index % stride === 0) };
}
