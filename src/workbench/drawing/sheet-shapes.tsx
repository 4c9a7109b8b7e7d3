import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Theme } from '../parts/theme.js';
import { LineLabel, LineShape } from './line-shape.js';
import { NodeShape, type Marks } from './node-shape.js';
import type { Sheet } from './sheet.js';

interface Props {
  readonly sheet: Sheet;
  readonly marksOf: (id: string) => Marks;
  readonly colours: Theme;
}

export function SheetShapes({ sheet, marksOf, colours }: Props): JSX.Element {
  // Preact skips an element that it has seen, so dragging one node among hundreds redraws only what moves.
  const kept = useMemo(() => new Map<string, { content: string; shapes: JSX.Element[] }>(), [colours]);
  const keep = (part: { id: string }, draw: (marks: Marks) => JSX.Element[]): JSX.Element[] => {
    const marks = marksOf(part.id);
    const [content, before] = [JSON.stringify([part, marks]), kept.get(part.id)];
    if (before?.content === content) return before.shapes;
    const shapes = draw(marks);
    kept.set(part.id, { content, shapes });
    return shapes;
  };
  const lines = sheet.lines.map((line) =>
    keep(line, (marks) => [LineShape, LineLabel].map((Shape) => <Shape key={line.id} {...{ line, marks, colours }} />)),
  );
  return (
    <g font-family="Inter, system-ui, sans-serif" font-size="11" stroke-linejoin="round">
      <g>{lines.map(([line]) => line)}</g>
      <g>
        {sheet.nodes.flatMap((node) =>
          keep(node, (marks) => [<NodeShape key={node.id} {...{ node, marks, colours }} />]),
        )}
      </g>
      <g>{lines.map(([, label]) => label)}</g>
    </g>
  );
}
