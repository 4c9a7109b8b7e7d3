import { group } from 'd3-array';
import { lineChartSvg, type Panel } from '../../charts/line-chart.js';
import { COLOURS } from '../../charts/svg.js';
import { labelOf, varying } from '../design.js';
import { describeIntervals, type Results } from './results.js';

const MOST_PANELS = 12;

/**
 * Draws a panel for each measure. The first parameter that varies is the x axis, and the others tell the series apart.
 */
export function plotSvg(title: string, results: Results): string {
  const [{ name, values } = { name: '', values: [''] }, ...others] = varying(results.design.axes);
  const series = [...group(results.points, ({ params }) => labelOf(params, others))];
  const shown = series.slice(0, COLOURS.length);
  const notes = [describeIntervals(results)];
  if (series.length > shown.length) notes.push(`only the first ${shown.length} of ${series.length} series`);
  if (results.measures.length > MOST_PANELS) {
    notes.push(`only the first ${MOST_PANELS} of ${results.measures.length} measures`);
  }
  const failed = results.points.filter(({ failures }) => failures.length > 0).length;
  if (failed > 0) notes.push(`runs failed at ${failed} of ${results.points.length} points`);
  const isNumeric = values.every((value) => Number.isFinite(value));
  const panels = results.measures.slice(0, MOST_PANELS).map((measure, index): Panel => ({
    title: measure,
    across: { label: name, scale: isNumeric ? undefined : 'categories' },
    series: shown.map(([label, points], colour) => ({
      label,
      colour,
      points: points.map(({ params, estimates }) => {
        const { mean, low, high } = estimates[index];
        return { x: name === '' ? '' : params[name], y: mean, low, high };
      }),
    })),
  }));
  return lineChartSvg({ title, notes, panels });
}
