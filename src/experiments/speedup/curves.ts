import type { Series } from '../charts/line-chart.js';
import type { Figures, SpeedupPoint } from './study.js';

/**
 * The predicted curve and the measured curve of one figure, for a chart. `colours` has the colour of the measured curve
 * first.
 */
export function curvesOf(
  points: readonly SpeedupPoint[],
  measure: keyof Figures,
  name: string,
  colours: readonly [number, number],
): Series[] {
  const curve = (source: 'measured' | 'predicted'): Series => ({
    label: name === '' ? source : `${name}, ${source}`,
    colour: colours[source === 'measured' ? 0 : 1],
    style: source === 'predicted' ? 'dashed' : undefined,
    points: points.flatMap((point) =>
      point[source] === undefined ? [] : { x: point.workers, y: point[source][measure] },
    ),
  });
  return [curve('predicted'), curve('measured')].filter((series) => series.points.length > 0);
}
