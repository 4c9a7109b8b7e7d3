import type { JSX } from 'preact';
import type { WorkerReading } from '../../server/shared/protocol.js';
import { PROTOCOL_NAMES, PROTOCOLS } from '../../simulation/options/protocols.js';
import { useScene } from '../connection/hooks.js';
import { Canvas, type Surface } from '../ui/canvas.js';
import { Empty } from '../ui/controls.js';
import { formatCount, formatNumber, plural } from '../ui/format.js';
import { Panel } from '../ui/panel.js';
import { HUES } from '../ui/theme.js';

/** Computes a value for each worker from a reading and the reading before it. */
type Measure = (reading: WorkerReading, before: WorkerReading) => number[];

const lead: Measure = ({ gvt, workers }) => workers.map(({ time }) => time - gvt);
const rollbacks: Measure = ({ workers }, before) =>
  workers.map((worker, index) => worker.rollbacks - before.workers[index].rollbacks);
const load: Measure = ({ workers }, before) => {
  const done = workers.map(({ executed }, index) => executed - before.workers[index].executed);
  const total = done.reduce((sum, each) => sum + each, 0);
  return done.map((each) => (total === 0 ? 0 : (100 * each) / total));
};

/** A table and charts of a parallel run's workers: their virtual times, rollbacks and loads. */
export function WorkersView(): JSX.Element {
  const scene = useScene({ kind: 'workers' });
  const { sync, readings = [] } = scene ?? {};
  const latest = readings.at(-1);
  if (latest === undefined) {
    return (
      <Panel>
        <Empty>Nothing was heard from the workers yet.</Empty>
      </Panel>
    );
  }
  const rollsBack = PROTOCOL_NAMES.some((name) => name === sync && PROTOCOLS[name].rollsBack);
  const shares = load(latest, readings.at(-2) ?? latest);
  const chart = (title: string, measure: Measure): JSX.Element => (
    <div class="lane">
      <Canvas label={title} paint={(surface) => paintChart(surface, readings, measure)} inputs={[scene]} />
      <strong class="caption">{title}</strong>
    </div>
  );
  const summary = `${sync} · GVT ${formatNumber(latest.gvt)} · ${plural(latest.relocations, 'relocation')}`;
  return (
    <Panel tools={<span class="hint cut">{summary}</span>}>
      <div class="workers" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {['Worker', 'Time', 'Ahead of GVT', 'Rollbacks', 'Efficiency', 'Models', 'Load'].map((title) => (
                <th>{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {latest.workers.map(({ time, rollbacks, committed, executed, models }, worker) => (
              <tr>
                <td>
                  <span class="swatch" style={{ background: HUES[worker % HUES.length] }} /> {worker}
                </td>
                <td>{formatNumber(time)}</td>
                <td>{formatNumber(time - latest.gvt, 3)}</td>
                <td>{formatCount(rollbacks)}</td>
                <td>{executed === 0 ? 100 : Math.round((100 * committed) / executed)}%</td>
                <td>{formatCount(models)}</td>
                <td>{Math.round(shares[worker])}%</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="lanes">
        {rollsBack && chart('Time ahead of GVT', lead)}
        {rollsBack && chart('Rollbacks since the reading before', rollbacks)}
        {chart('Load, in % of the transitions; a dashed line is a relocation', load)}
      </div>
    </Panel>
  );
}

function paintChart(
  { context, width, height, colours }: Surface,
  readings: readonly WorkerReading[],
  measure: Measure,
): void {
  const rows = readings.slice(1).map((reading, index) => measure(reading, readings[index]));
  const most = rows.reduce((high, row) => Math.max(high, ...row), 0) || 1;
  const xOf = (row: number): number => 52 + ((width - 64) * row) / Math.max(rows.length - 1, 10);
  const yOf = (value: number): number => height - 8 - ((height - 38) * value) / most;
  context.textAlign = 'right';
  for (const level of [0, most]) {
    context.fillStyle = colours.line;
    context.fillRect(50, Math.round(yOf(level)), width - 60, 1);
    context.fillStyle = colours.muted;
    context.fillText(formatNumber(level, 2), 45, yOf(level) + 4);
  }
  rows.forEach((_, row) => {
    if (measure !== load || readings[row + 1].relocations === readings[row].relocations) return;
    for (let y = yOf(most); y < yOf(0); y += 6) context.fillRect(Math.round(xOf(row)), y, 1, 3);
  });
  rows.at(0)?.forEach((_, worker) => {
    Object.assign(context, { strokeStyle: HUES[worker % HUES.length], lineWidth: 1.5, lineJoin: 'round' });
    context.beginPath();
    rows.forEach((values, row) => context.lineTo(xOf(row), yOf(values[worker])));
    context.stroke();
  });
}
