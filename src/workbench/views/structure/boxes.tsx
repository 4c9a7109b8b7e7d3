import type { JSX } from 'preact';
import type { Box, Level, Scenes } from '../../../server/shared/protocol.js';
import { shorten } from '../../../core/tracing/value-text.js';
import { formatCount, formatNumber, plural } from '../../ui/format.js';
import { TITLE_HEIGHT, type PlacedBox } from './layout.js';

/** How many components an open box shows at once. */
export const PAGE = 12;

interface Props {
  readonly placed: PlacedBox;
  readonly state: Scenes['boxes']['atomics'][0][1] | undefined;
  readonly time: number;
  readonly isSelected: boolean;
  readonly isTop: boolean;
  readonly select: (box: Box) => void;
  /** Opens a box at the page of components that starts at `offset`. An undefined offset closes it. */
  readonly open: (path: string, offset: number | undefined) => void;
}

export function rangeOf({ components, total }: Level): string {
  const offset = components.at(0)?.position ?? 0;
  return `${formatCount(offset + 1)}–${formatCount(offset + components.length)} of ${formatCount(total)}`;
}

export function BoxShape({ placed, state, time, isSelected, isTop, select, open }: Props): JSX.Element {
  const { box, level, x, y, width, height, ports } = placed;
  const kind = level ? 'open' : !box.isAtomic ? 'shut' : state && state.next < Infinity ? 'active' : 'passive';
  const offset = level?.components.at(0)?.position ?? 0;
  const right = width - 26;
  return (
    <g class={`box ${kind} ${isSelected ? 'selected' : ''}`} transform={`translate(${x} ${y})`}>
      <g {...pressable(box.path || box.name, () => select(box))}>
        <rect class="frame" width={width} height={height} rx={7} />
        <text class="name" x={10} y={18}>
          {shorten(box.name, 30)}
        </text>
        {!level && (
          <text class="detail" x={10} y={36}>
            {box.isAtomic ? state && shorten(state.phase, 12) : plural(box.atomics, 'atomic')}
          </text>
        )}
        {state && (
          <text class="detail left" x={width - 10} y={36}>
            σ {formatNumber(state.next - time, 4)}
          </text>
        )}
      </g>
      {ports.map(({ label, isInput, x: across, y: down }) => (
        <g class={isInput ? 'port' : 'port output'} transform={`translate(${across} ${down})`}>
          <circle r={3} />
          <text x={isInput ? 7 : -7} y={level ? -4 : 3.5}>
            {label}
          </text>
        </g>
      ))}
      {!box.isAtomic && !isTop && (
        <BoxButton
          x={width - 26}
          label={`${level ? 'Close' : 'Open'} ${box.path}`}
          sign={level ? '−' : '+'}
          press={() => open(box.path, level ? undefined : 0)}
        />
      )}
      {level && !isTop && level.total > level.components.length && (
        <>
          <text class="detail left" x={right - 52} y={18}>
            {rangeOf(level)}
          </text>
          {offset > 0 && (
            <BoxButton
              x={right - 46}
              label={`Earlier components of ${box.name}`}
              sign="‹"
              press={() => open(box.path, Math.max(0, offset - PAGE))}
            />
          )}
          {offset + PAGE < level.total && (
            <BoxButton
              x={right - 23}
              label={`Later components of ${box.name}`}
              sign="›"
              press={() => open(box.path, offset + PAGE)}
            />
          )}
        </>
      )}
    </g>
  );
}

function BoxButton({
  x,
  label,
  sign,
  press,
}: {
  x: number;
  label: string;
  sign: string;
  press: () => void;
}): JSX.Element {
  return (
    <g class="knob" transform={`translate(${x} ${(TITLE_HEIGHT - 18) / 2})`} {...pressable(label, press)}>
      <rect width={20} height={18} rx={4} />
      <text x={10} y={13.5}>
        {sign}
      </text>
    </g>
  );
}

function pressable(label: string, press: () => void): object {
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    press();
  };
  return { role: 'button', tabindex: 0, 'aria-label': label, onClick: press, onKeyDown };
}
