import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Track } from '../../../server/shared/protocol.js';
import { useConnection } from '../../connection/hooks.js';
import type { Series } from '../../connection/series.js';
import { dispatchDrawn, Canvas, type Surface } from '../../ui/canvas.js';
import { Empty, IconButton, ZoomTools } from '../../ui/controls.js';
import { formatCount, formatNumber, formatValue, labelOf } from '../../ui/format.js';
import { useGestures } from '../../ui/gestures.js';
import { Panel } from '../../ui/panel.js';
import { HUES } from '../../ui/theme.js';
import { CsvTool } from '../table-view.js';
import { axisControls, GUTTER, pointed, spanWithin, timeUnit, units, type Span } from './axis.js';
import { paintLane, timeTicks, xOf } from './lane-painter.js';

const MAX_LISTED_VALUES = 6;

/** The tracks over time, each in a lane of its own. */
export function TimeView(): JSX.Element {
  const connection = useConnection();
  const [hidden, setHidden] = useState<readonly number[]>([]);
  const { log } = connection;
  const tracks = connection.tracks.value.filter(({ id }) => !hidden.includes(id));
  const now = connection.update.value?.status.clock.time ?? 0;
  const whole = { from: log.length > 0 ? log.at(0).time : now, to: now };
  const span = spanWithin(whole);
  const controls = axisControls(whole);
  const gestures = useGestures(controls);
  const tools = (
    <>
      {hidden.length > 0 && <button onClick={() => setHidden([])}>Show all tracks</button>}
      <input
        class="number"
        aria-label="Unit of time"
        placeholder="time unit"
        value={timeUnit.value}
        onInput={({ currentTarget }) => (timeUnit.value = currentTarget.value)}
      />
      <ZoomTools target={controls} />
      <CsvTool />
    </>
  );
  return (
    <Panel tools={tools}>
      {tracks.length === 0 ? (
        <Empty>Nothing is tracked here. Select a model, and press the button before one of its fields or ports.</Empty>
      ) : (
        <>
          <div class="lanes">
            {tracks.map((track) => (
              <LaneView
                key={track.id}
                track={track}
                span={span}
                now={now}
                gestures={gestures}
                hide={() => setHidden([...hidden, track.id])}
              />
            ))}
          </div>
          <div class="axis">
            <Canvas
              label={`Time from ${formatNumber(Math.max(0, span.from))} to ${formatNumber(span.to)}`}
              paint={(surface) => paintAxis(surface, span, timeUnit.value)}
              inputs={[span.from, span.to, timeUnit.value]}
            />
          </div>
          {log.lost > 0 && <p class="foot hint">The {formatCount(log.lost)} earliest events are no longer kept.</p>}
        </>
      )}
    </Panel>
  );
}

interface LaneProps {
  readonly track: Track;
  readonly span: Span;
  readonly now: number;
  readonly gestures: ReturnType<typeof useGestures>;
  readonly hide: () => void;
}

function LaneView({ track, span, now, gestures, hide }: LaneProps): JSX.Element {
  const connection = useConnection();
  const series = connection.log.seriesOf(track.id);
  const name = labelOf(track);
  const isState = track.of === 'field';
  const colour = HUES[track.id % HUES.length];
  const announced = useRef({ series, count: 0 });
  const paint = (surface: Surface): void => {
    const marks = paintLane(surface, { series, isState, colour, span, now });
    const count = announced.current.series === series ? announced.current.count : 0;
    const events = marks
      .filter(({ index }) => index >= count)
      .map(({ index, x }) => ({
        time: series.times[index],
        step: series.steps[index],
        value: series.valueAt(index),
        x: GUTTER + x,
      }));
    announced.current = { series, count: series.length };
    dispatchDrawn(surface.context.canvas, { track: name, time: now, events });
  };
  const at = pointed.value;
  return (
    <div class="lane">
      <Canvas
        label={`${name} over time`}
        paint={paint}
        inputs={[series, series.length, span.from, span.to, now]}
        {...gestures}
      />
      {at !== undefined && at >= span.from && (
        <span class="crosshair" style={{ left: `calc(${GUTTER}px + (100% - ${GUTTER}px) * ${xOf(at, span, 1)})` }} />
      )}
      <div class="caption">
        <span class="swatch" style={{ background: colour }} />
        <strong class="cut">{name}</strong>
        <output class="value cut" aria-live="off" aria-label={`Value of ${name}`}>
          {readout(series, at ?? now, at !== undefined || !isState)}
        </output>
        <input
          class="unit"
          aria-label={`Unit of ${name}`}
          placeholder="unit"
          value={units.value.get(name) ?? ''}
          onInput={({ currentTarget }) => (units.value = new Map(units.value).set(name, currentTarget.value))}
        />
        <span class="spacer" />
        <IconButton icon="minus" label={`Hide ${name} in this view`} onClick={hide} />
        {connection.isController.value && connection.isLive.value && (
          <IconButton
            icon="close"
            label={`Stop tracking ${name}`}
            onClick={() => void connection.sendCommand({ verb: 'untrack', id: track.id })}
          />
        )}
      </div>
    </div>
  );
}

/** The latest value up to a time, or with `isInFull` all the values of that value's instant. */
function readout(series: Series, time: number, isInFull: boolean): string {
  const end = series.countBefore(time, true);
  if (end === 0) return '';
  if (!isInFull) return formatValue(series.valueAt(end - 1));
  const instant = series.times[end - 1];
  const start = series.countBefore(instant);
  const count = Math.min(end - start, MAX_LISTED_VALUES);
  const values = Array.from({ length: count }, (_, place) => formatValue(series.valueAt(start + place)));
  if (count < end - start) values.push(`${formatCount(end - start - count)} more`);
  return `at ${formatNumber(instant)}: ${values.join(', ')}`;
}

function paintAxis({ context, width, colours }: Surface, span: Span, unit: string): void {
  Object.assign(context, { fillStyle: colours.muted, textAlign: 'center' });
  for (const tick of timeTicks(span, width - GUTTER)) {
    const x = GUTTER + xOf(tick, span, width - GUTTER);
    const text = `${formatNumber(tick, 15)} ${unit}`.trim();
    const half = context.measureText(text).width / 2;
    context.fillRect(Math.round(x), 0, 1, 4);
    context.fillText(text, Math.min(Math.max(x, half + 2), width - half - 2), 16);
  }
}
