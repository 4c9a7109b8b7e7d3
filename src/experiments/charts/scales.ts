import { extent, nice, ticks } from 'd3-array';

const MOST_NAMED_TICKS = 8;

export type Value = number | string | boolean;

/** Maps values to positions on an axis. */
export interface Scale<Subject> {
  /** The position of a value, from 0 at the start of the axis to 1 at its end. */
  share(value: Subject): number;
  readonly ticks: readonly Subject[];
}

/** A linear scale that covers the values, and ends at round numbers. */
export function linearScale(values: readonly number[]): Scale<number> {
  const [least = 0, most = 1] = extent(values);
  const margin = least === most ? Math.abs(least) / 10 || 1 : 0;
  const [start, end] = nice(least - margin, most + margin, 5);
  return { share: (value) => (value - start) / (end - start), ticks: ticks(start, end, 5) };
}

/** A logarithmic scale for values above 0. Its ends are 1, 2 or 5 times a power of ten. */
export function logScale(values: readonly number[]): Scale<number> {
  const [least = 1, most = 1] = extent(values);
  const stops: number[] = [];
  for (let power = Math.floor(Math.log10(least)); power <= Math.log10(most) + 1; power++) {
    stops.push(...[1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
  }
  const first = stops.findLastIndex((stop) => stop <= least);
  const shown = stops.slice(
    first,
    Math.max(
      first + 1,
      stops.findIndex((stop) => stop >= most),
    ) + 1,
  );
  const start = shown[0];
  const end = shown[shown.length - 1];
  return {
    share: (value) => Math.log(value / start) / Math.log(end / start),
    ticks: shown.length > 9 ? shown.filter((stop) => stop.toExponential().startsWith('1')) : shown,
  };
}

/** A logarithmic scale with a tick at each of the values, unless it would be too close to the one before. */
export function stepScale(values: readonly number[]): Scale<number> {
  const [least = 1, most = 1] = extent(values);
  const share = (value: number): number => (least === most ? 0.5 : Math.log(value / least) / Math.log(most / least));
  const shown: number[] = [];
  for (const value of values.toSorted((one, other) => one - other)) {
    if (shown.length === 0 || share(value) - share(shown[shown.length - 1]) > 0.05) shown.push(value);
  }
  return { share, ticks: shown };
}

/** A scale that spaces the values evenly, for values that are not all finite numbers. */
export function categoryScale(values: readonly Value[]): Scale<Value> {
  const places = new Map(values.map((value, index) => [value, (index + 0.5) / values.length]));
  const stride = Math.ceil(values.length / MOST_NAMED_TICKS);
  return { share: (value) => places.get(value) as number, ticks: values.filter((_, index) => index % stride === 0) };
}
