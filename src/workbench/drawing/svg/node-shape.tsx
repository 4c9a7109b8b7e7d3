// Colours and fonts are attributes, so that an exported picture needs no style sheet.
import type { JSX } from 'preact';
import type { Theme } from '../../ui/theme.js';
import { HEAD_HEIGHT } from '../layout/nodes.js';
import type { Node, Pin } from '../types.js';

/** How an element is highlighted. */
export interface Marks {
  readonly isSelected?: boolean;
  readonly problem?: 'error' | 'warning';
  /** In a run, this marks the current phase, or a component with an event ahead. */
  readonly isLit?: boolean;
  /** In a run, this is a component's phase, which is shown in place of its model's name. */
  readonly note?: string;
}

interface Props {
  readonly node: Node;
  readonly marks: Marks;
  readonly colours: Theme;
}

/** The colour of a highlighted element's outline, or undefined for a plain one. */
export function strokeFor({ isSelected, problem, isLit }: Marks, colours: Theme): string | undefined {
  if (isSelected === true) return colours.accent;
  return problem === 'error' ? colours.bad : isLit === true ? colours.good : undefined;
}

export function NodeShape({ node, marks, colours }: Props): JSX.Element {
  const { id, look, x, y, width, height, title, detail } = node;
  const isComponent = look === 'component' || look === 'coupled';
  const stroke = strokeFor(marks, colours);
  const frame = frameOf(node);
  const text = isComponent ? { x: 10, y: 17 } : { x: width / 2, y: height / 2 - 3, 'text-anchor': 'middle' };
  return (
    <g class={`node ${look}`} data-id={id} data-lit={marks.isLit} transform={`translate(${x} ${y})`}>
      {look === 'coupled' && (
        <path d={frame} transform="translate(4 -4)" fill={colours.sunken} stroke={colours.muted} />
      )}
      <path
        class="frame"
        d={frame}
        fill={isComponent || look === 'finite' || look === 'transient' ? colours.panel : colours.sunken}
        stroke={stroke ?? colours.muted}
        stroke-width={stroke ? 2.5 : 1.3}
        stroke-dasharray={look === 'transient' ? '6 3' : undefined}
      />
      {marks.isLit && <path d={frame} fill={colours.good} opacity={isComponent ? 0.1 : 0.25} />}
      {look === 'passive' && (
        <rect x="4" y="4" width={width - 8} height={height - 8} rx="2" fill="none" stroke={stroke ?? colours.muted} />
      )}
      {isComponent && <path d={`M0 ${HEAD_HEIGHT}H${width}`} stroke={colours.line} />}
      {node.isInitial && (
        <path
          d="M-22-22L-1-1M-3-10L-1-1-10-3M-22-26a4 4 0 1 0 .1 0"
          fill={colours.text}
          stroke={colours.text}
          stroke-width="1.5"
        />
      )}
      <text {...text} font-size="12.5" font-weight="600" fill={colours.text}>
        {title}
      </text>
      <text {...text} y={text.y + 15} fill={marks.note === undefined ? colours.muted : colours.good}>
        {marks.note ?? detail}
      </text>
      {node.pins.map((pin, index) => (
        <PinShape pin={pin} index={index} width={width} colours={colours} />
      ))}
      {marks.problem && <Badge x={width - 2} y={2} problem={marks.problem} colours={colours} />}
    </g>
  );
}

function PinShape({
  pin,
  index,
  width,
  colours,
}: {
  pin: Pin;
  index: number;
  width: number;
  colours: Theme;
}): JSX.Element {
  const [x, inward] = pin.isSource ? [width, -1] : [0, 1];
  return (
    <>
      {pin.label !== '' && (
        <text x={x + 10 * inward} y={pin.y + 4} text-anchor={pin.isSource ? 'end' : undefined} fill={colours.text}>
          {pin.label}
        </text>
      )}
      <circle
        class="pin"
        data-pin={index}
        cx={x}
        cy={pin.y}
        r="4"
        fill={colours.muted}
        stroke={colours.accent}
        stroke-opacity="0"
        stroke-width="12"
      >
        <title>{`${pin.label && `${pin.label}: `}${pin.type}`}</title>
      </circle>
    </>
  );
}

/** The mark of an element that has an error or a warning. */
export function Badge({
  x,
  y,
  problem,
  colours,
}: {
  x: number;
  y: number;
  problem: Marks['problem'];
  colours: Theme;
}): JSX.Element {
  return (
    <g class={problem} transform={`translate(${x} ${y})`}>
      <circle r="8" fill={problem === 'error' ? colours.bad : colours.warm} />
      <path d="M0-4v4M0 4v.1" stroke={colours.panel} stroke-width="2.2" stroke-linecap="round" />
    </g>
  );
}

/** The SVG path of a node's outline. */
export function frameOf({ look, width, height }: Pick<Node, 'look' | 'width' | 'height'>): string {
  const middle = height / 2;
  if (look === 'input') return `M0 0H${width - 14}L${width} ${middle}L${width - 14} ${height}H0z`;
  if (look === 'output') return `M0 0H${width}V${height}H0L8 ${middle}z`;
  if (look === 'flag') return `M0 0H${width}L${width - 10} ${middle}L${width} ${height}H0v10z`;
  const radius = look === 'transient' ? middle : look === 'finite' ? 14 : look === 'passive' ? 4 : 6;
  const across = width - 2 * radius;
  const down = height - 2 * radius;
  const corner = (x: number, y: number): string => `a${radius} ${radius} 0 0 1 ${x * radius} ${y * radius}`;
  return `M${radius} 0h${across}${corner(1, 1)}v${down}${corner(-1, 1)}h${-across}${corner(-1, -1)}v${-down}${corner(1, -1)}z`;
}
