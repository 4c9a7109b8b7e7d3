import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Theme } from '../../ui/theme.js';
import { memoizer } from '../memoize.js';
import type { Sheet } from '../types.js';
import { LineLabel, LineShape } from './line-shape.js';
import { NodeShape, type Marks } from './node-shape.js';

interface Props {
  readonly sheet: Sheet;
  readonly marksOf: (id: string) => Marks;
  readonly colours: Theme;
}

/** Draws the lines, then the nodes, and then the labels. */
export function SheetShapes({ sheet, marksOf, colours }: Props): JSX.Element {
  // Preact skips an element that is the same object as in the previous render.
  const memoize = useMemo(() => memoizer<JSX.Element[]>(), []);
  const keep = (part: { id: string }, draw: (marks: Marks) => JSX.Element[]): JSX.Element[] => {
    const marks = marksOf(part.id);
    return memoize(part, [colours, marks.isSelected, marks.problem, marks.isLit, marks.note], () => draw(marks));
  };
  const lines = sheet.lines.map((line) =>
    keep(line, (marks) =>
      (line.label.length > 0 || marks.problem ? [LineShape, LineLabel] : [LineShape]).map((Shape) => (
        <Shape key={line.id} line={line} marks={marks} colours={colours} />
      )),
    ),
  );
  return (
    <g font-family="Inter, system-ui, sans-serif" font-size="11" stroke-linejoin="round">
      <g>{lines.map(([line]) => line)}</g>
      <g>
        {sheet.nodes.flatMap((node) =>
          keep(node, (marks) => [<NodeShape key={node.id} node={node} marks={marks} colours={colours} />]),
        )}
      </g>
      <g>{lines.flatMap((shapes) => shapes.slice(1))}</g>
    </g>
  );
}
