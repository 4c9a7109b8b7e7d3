import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { csvRow } from '../../core/tracing/escaping.js';
import { useConnection } from '../connection/hooks.js';
import type { RunConnection } from '../connection/run-connection.js';
import { useSize } from '../ui/canvas.js';
import { Empty, IconButton } from '../ui/controls.js';
import { download } from '../ui/files.js';
import { formatCount, labelOf } from '../ui/format.js';
import { Panel } from '../ui/panel.js';

/** This must match the height of a row in the style sheet. */
const ROW_PIXELS = 24;
const ROWS_PER_PART = 10_000;

/** A page of the tracked events. It follows the latest events, unless the user has moved to earlier ones. */
export function TableView(): JSX.Element {
  const connection = useConnection();
  const body = useRef<HTMLDivElement>(null);
  const [chosen, setChosen] = useState<number>();
  const rows = Math.max(1, Math.floor(useSize(body).height / ROW_PIXELS) - 3);
  // The log is no signal, so reading `update` is what renders this view again when the log grows.
  const { length } = connection.update.value === undefined ? { length: 0 } : connection.log;
  const last = Math.max(0, length - rows);
  const first = Math.min(chosen ?? last, last);
  const moveTo = (row: number): void => setChosen(row >= last ? undefined : Math.max(0, row));
  const names = new Map(connection.tracks.value.map((track) => [track.id, labelOf(track)]));
  const events = Array.from({ length: Math.min(rows, length) }, (_, row) => connection.log.at(first + row));
  return (
    <Panel tools={<CsvTool />} body={body}>
      {length === 0 ? (
        <Empty>No events yet. Those of the tracked fields and ports are listed here.</Empty>
      ) : (
        <>
          <div class="events" onWheel={({ deltaY }) => moveTo(first + 3 * Math.sign(deltaY))}>
            <table>
              <thead>
                <tr>
                  {['Time', 'Step', 'Track', 'Value'].map((title) => (
                    <th>{title}</th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {events.map(({ time, step, track, value }) => (
                  <tr>
                    {[time, step, names.get(track), value].map((cell) => (
                      <td title={String(cell)}>{cell}</td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
          <div class="foot">
            <IconButton icon="left" label="Earlier rows" onClick={() => moveTo(first - rows)} />
            <IconButton icon="right" label="Later rows" onClick={() => moveTo(first + rows)} />
            <input
              type="range"
              aria-label="First row"
              max={last}
              value={first}
              onInput={(event) => moveTo(+event.currentTarget.value)}
            />
            <span class="hint">
              {formatCount(connection.log.lost + first + 1)}–{formatCount(connection.log.lost + first + events.length)}{' '}
              of {formatCount(connection.log.lost + length)}
            </span>
          </div>
        </>
      )}
    </Panel>
  );
}

export function CsvTool(): JSX.Element {
  const connection = useConnection();
  return <IconButton icon="download" label="Download as CSV" onClick={() => saveCsv(connection)} />;
}

function saveCsv({ log, tracks, info, notice }: RunConnection): void {
  const byId = new Map(tracks.value.map((track) => [track.id, track]));
  const parts = [csvRow(['time', 'step', 'model', 'item', 'name', 'value'])];
  for (let index = 0; index < log.length; index++) {
    const { time, step, track, value } = log.at(index);
    const { path = '', of = '', name = '' } = byId.get(track) ?? {};
    if (index % ROWS_PER_PART === 0) parts.push('');
    parts[parts.length - 1] += csvRow([time, step, path, of, name, value]);
  }
  download(`${info.value?.name ?? 'run'}.csv`, new Blob(parts, { type: 'text/csv' }));
  if (log.lost > 0) {
    notice.value = `The file lacks the ${formatCount(log.lost)} earliest events, which are no longer kept.`;
  }
}
