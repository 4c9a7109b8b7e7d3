import type { Series } from '../charts/line-chart.js';
import type { Figures, SpeedupPoint } from './study.js';

/** The predicted curve, and over it the measured one. `colours` are for the measured and the predicted. */
export function curvesOf(
  points: readonly SpeedupPoint[],
  measure: keyof Figures,
  name: string,
  colours: readonly [number, number],
): Series[] {
  const curve = (source: 'measured' | 'predicted'): Series => ({
    label: name === '' ? source : `${name}, ${source}`,
    colour: colours[+(source === 'predicted')],
    style: source === 'predicted' ? 'dashed' : undefined,
    points: points.flatMap((point) =>
      point[source] === undefined ? [] : { x: point.workers, y: point[source][measure] },
    ),
  });
  return [curve('predicted'), curve('measured')].filter((series) => series.points.length > 0);
}
