// The drags that a press on the canvas can start: moving, bending, connecting, selecting and panning.
import type { End } from '../../../formats/diagrams/document.js';
import { boundsOf, centreOf, distance, overlap, snap, type Point, type Rectangle } from '../../drawing/geometry.js';
import { portPosition } from '../../drawing/layout/couplings.js';
import type { Line, Node, Pin } from '../../drawing/types.js';
import { addArrow, addCoupling } from './adding.js';
import type { Editor } from './editor.js';
import { bentThrough, moved } from './edits.js';

/** What is drawn only during a drag: a selection frame, or a line that follows the pointer. */
export interface DragPreview {
  readonly frame?: Rectangle;
  readonly line?: Pick<Line, 'look' | 'points' | 'radius'>;
}

export interface Drag {
  move(at: Point, event: PointerEvent): DragPreview | undefined;
  drop?(at: Point): void;
  /** Called in place of `move` and `drop` if the pointer has not moved. */
  click?(): void;
}

/** Chooses the drag by what is under the pointer. */
export function startDrag(editor: Editor, event: PointerEvent): Drag {
  const start = editor.viewport.under(event);
  const read = (name: string): string | undefined =>
    (event.target as Element).closest(`[data-${name}]`)?.getAttribute(`data-${name}`) ?? undefined;
  const { nodes, lines } = editor.sheet.value;
  const id = event.button === 0 ? read('id') : undefined;
  const node = nodes.find((each) => each.id === id);
  const line = lines.find((each) => each.id === id);
  const adds = event.shiftKey || event.ctrlKey || event.metaKey;
  if (node && read('pin') !== undefined) return couplingDrag(editor, node, node.pins[Number(read('pin'))]);
  if (node && read('handle') !== undefined) return arrowDrag(editor, node);
  if (node) return moveDrag(editor, node.id, start, adds);
  if (line) return bendDrag(editor, line, read('bend'), start, adds);
  return adds && event.button === 0 ? marqueeDrag(editor, start) : panDrag(editor, event);
}

function panDrag(editor: Editor, first: PointerEvent): Drag {
  let last = first;
  return {
    move(_, event) {
      editor.viewport.pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
      return undefined;
    },
    click: () => first.button === 0 && editor.select([]),
  };
}

function marqueeDrag(editor: Editor, start: Point): Drag {
  const before = editor.selection.value;
  return {
    move(at) {
      const frame = boundsOf([start, at]);
      editor.select([
        ...before,
        ...editor.sheet.value.nodes.filter((node) => overlap(node, frame)).map(({ id }) => id),
      ]);
      return { frame };
    },
  };
}

function moveDrag(editor: Editor, id: string, start: Point, adds: boolean): Drag {
  const wasSelected = editor.selection.value.has(id);
  if (!wasSelected) editor.press(id, adds);
  const diagram = editor.diagram;
  const sheet = editor.sheet.value;
  const gesture = {};
  const held = sheet.nodes.find((node) => node.id === id) as Node;
  return {
    move(at) {
      const { x, y } = snap({ x: held.x + at.x - start.x, y: held.y + at.y - start.y });
      editor.edit(moved(diagram, sheet, editor.selection.value, { x: x - held.x, y: y - held.y }), { gesture });
      return undefined;
    },
    click: () => wasSelected && editor.press(id, adds),
  };
}

/** Moves a bend, or inserts a new one where it lengthens the line least. */
function bendDrag(
  editor: Editor,
  { id, via, points }: Line,
  bend: string | undefined,
  start: Point,
  adds: boolean,
): Drag {
  editor.press(id, adds);
  const stops = [points[0], ...via, points[points.length - 1]];
  const detours = stops
    .slice(1)
    .map((next, at) => distance(stops[at], start) + distance(start, next) - distance(stops[at], next));
  const index = bend === undefined ? detours.indexOf(Math.min(...detours)) : Number(bend);
  const diagram = editor.diagram;
  const gesture = {};
  return {
    move: (at) =>
      void editor.edit(bentThrough(diagram, id, via.toSpliced(index, bend === undefined ? 0 : 1, snap(at))), {
        gesture,
      }),
  };
}

function arrowDrag(editor: Editor, from: Node): Drag {
  return {
    move: (at) => ({ line: { look: editor.arrowKind.value, points: [centreOf(from), at], radius: 0 } }),
    drop(at) {
      const to = nodeAt(editor, at);
      if (to !== undefined) addArrow(editor, from.id, to.id);
    },
    click: () => editor.select([from.id]),
  };
}

/**
 * Draws a coupling from either of its ends. When dropped on a node, it takes the nearest port that faces the right way.
 */
function couplingDrag(editor: Editor, node: Node, pin: Pin): Drag {
  const spot = portPosition(node, pin.name, pin.isSource);
  return {
    move: (at) => ({ line: { look: 'inside', points: pin.isSource ? [spot, at] : [at, spot], radius: 0 } }),
    drop(at) {
      const other = nodeAt(editor, at);
      if (other === undefined || other.id === node.id) return;
      const gap = ({ y }: Pin): number => Math.abs(other.y + y - at.y);
      const partner = other.pins
        .filter(({ isSource }) => isSource !== pin.isSource)
        .sort((one, two) => gap(one) - gap(two))
        .at(0);
      if (partner === undefined) {
        return editor.file.showNotice(`${other.title} has no port to ${pin.isSource ? 'take' : 'send'} messages here.`);
      }
      const ends = [endOf(node, pin), endOf(other, partner)];
      addCoupling(editor, ...((pin.isSource ? ends : ends.reverse()) as [End, End]));
    },
    click: () => editor.select([node.id]),
  };
}

export function endOf({ id, look }: Pick<Node, 'id' | 'look'>, { name }: Pin): End {
  return look === 'input' || look === 'output' ? { port: name } : { component: id, port: name };
}

function nodeAt({ sheet }: Editor, at: Point): Node | undefined {
  return sheet.value.nodes.findLast((node) => overlap(node, boundsOf([at], 12)));
}
