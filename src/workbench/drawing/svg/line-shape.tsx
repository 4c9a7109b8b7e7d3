import type { JSX } from 'preact';
import type { Theme } from '../../ui/theme.js';
import { middleOfLongest, pathThrough } from '../geometry.js';
import { labelBox, LINE_HEIGHT } from '../labels.js';
import type { Line } from '../types.js';
import { Badge, strokeFor, type Marks } from './node-shape.js';

const SOLID_HEAD = 'M0 0L-10-4.5v9z';

/** The kinds of line differ in more than colour, for print and for colour-blind readers. */
const LOOKS: Record<Line['look'], { dashes?: string; head: string; colour: keyof Theme; isHollow?: boolean }> = {
  inside: { head: SOLID_HEAD, colour: 'muted' },
  fromInput: { dashes: '10 3 2 3 2 3', head: SOLID_HEAD, colour: 'muted' },
  toOutput: { dashes: '7 5', head: SOLID_HEAD, colour: 'muted' },
  internal: { dashes: '6 4', head: SOLID_HEAD, colour: 'muted', isHollow: true },
  external: { head: SOLID_HEAD, colour: 'text' },
  confluent: { dashes: '2 3', head: `${SOLID_HEAD}M-9 0L-19-4.5v9z`, colour: 'warm' },
};

interface Props {
  readonly line: Line;
  readonly marks: Marks;
  readonly colours: Theme;
}

/** A line with its arrowhead. */
export function Stroke({
  line: { look, points, radius },
  marks,
  colours,
}: Omit<Props, 'line'> & { line: Pick<Line, 'look' | 'points' | 'radius'> }): JSX.Element {
  const { dashes, head, colour, isHollow } = LOOKS[look];
  const stroke = strokeFor(marks, colours) ?? colours[colour];
  const [before, tip] = points.slice(-2);
  const degrees = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  return (
    <>
      <path
        class="stroke"
        d={pathThrough(points, radius)}
        fill="none"
        stroke={stroke}
        stroke-width={marks.isSelected ? 2.4 : 1.4}
        stroke-dasharray={dashes}
      />
      <path
        class="head"
        d={head}
        transform={`translate(${tip.x} ${tip.y}) rotate(${degrees}) translate(-2)`}
        fill={isHollow ? colours.panel : stroke}
        stroke={stroke}
        stroke-width="1.2"
      />
    </>
  );
}

/** A line, over a wider invisible one that is easier to hit with the pointer. */
export function LineShape({ line, marks, colours }: Props): JSX.Element {
  return (
    <g class={`wire ${line.look}`} data-id={line.id}>
      <path class="reach" d={pathThrough(line.points, line.radius)} fill="none" stroke-width="14" />
      <Stroke line={line} marks={marks} colours={colours} />
    </g>
  );
}

/** A line's label. It is drawn apart from the line and above all lines, so that none crosses it out. */
export function LineLabel({ line, marks, colours }: Props): JSX.Element {
  const { id, label, labelAt } = line;
  const box = labelBox(line);
  const corner = label.length === 0 ? middleOfLongest(line.points) : { x: box.x + box.width + 6, y: labelAt.y };
  return (
    <g class="label" data-id={id}>
      <rect {...box} rx="4" fill={colours.panel} opacity="0.92" />
      {label.map((text, index) => (
        <text
          x={labelAt.x}
          y={box.y + LINE_HEIGHT * (index + 1) - 1}
          text-anchor="middle"
          fill={strokeFor(marks, colours) ?? colours.text}
        >
          {text}
        </text>
      ))}
      {marks.problem && <Badge {...corner} problem={marks.problem} colours={colours} />}
    </g>
  );
}
