import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Point, Rectangle } from '../../drawing/geometry.js';
import { partWithin } from '../../drawing/sheet.js';
import { Stroke } from '../../drawing/svg/line-shape.js';
import type { Marks } from '../../drawing/svg/node-shape.js';
import { SheetShapes } from '../../drawing/svg/sheet-shapes.js';
import { useSize } from '../../ui/canvas.js';
import { Empty } from '../../ui/controls.js';
import { useGestures } from '../../ui/gestures.js';
import { theme } from '../../ui/theme.js';
import { enter } from './commands.js';
import { startDrag, type Drag, type DragPreview } from './dragging.js';
import type { Editor } from './editor.js';

const MIN_DRAG_PIXELS = 4;
/** Below this scale no text can be read, and drawing it is most of the work. */
const MIN_READABLE_SCALE = 0.3;
const TILE = 200;

interface Props {
  readonly editor: Editor;
}

/** The drawing area of the diagram editor. It turns pointer events into the drags of `dragging.ts`. */
export function Canvas({ editor }: Props): JSX.Element {
  const { viewport } = editor;
  const area = useRef<HTMLDivElement>(null);
  const held = useRef<{ drag: Drag; first: PointerEvent; hasMoved: boolean } | undefined>(undefined);
  const [preview, setPreview] = useState<DragPreview>();
  const [hovered, setHovered] = useState<string | null>();
  const { width, height } = useSize(area);
  const { tabIndex, onWheel, onKeyDown } = useGestures(viewport);
  useLayoutEffect(() => {
    viewport.element = area.current;
    viewport.fit();
  }, []);

  const press = (event: PointerEvent): void => {
    if (event.button > 1) return;
    // A field commits its text when it loses the focus, which must happen before the selection changes.
    area.current?.focus({ focusVisible: false });
    held.current = { drag: startDrag(editor, event), first: event, hasMoved: false };
  };
  const move = (event: PointerEvent): void => {
    const now = event.buttons === 0 ? undefined : held.current;
    if (now === undefined) return setHovered((event.target as Element).closest('[data-id]')?.getAttribute('data-id'));
    now.hasMoved ||= Math.hypot(event.clientX - now.first.clientX, event.clientY - now.first.clientY) > MIN_DRAG_PIXELS;
    if (!now.hasMoved) return;
    area.current?.setPointerCapture(event.pointerId);
    setPreview(now.drag.move(viewport.under(event), event));
  };
  const release = (event: PointerEvent): void => {
    const { drag, hasMoved } = held.current ?? {};
    held.current = undefined;
    setPreview(undefined);
    if (event.type === 'pointercancel') return;
    if (hasMoved) drag?.drop?.(viewport.under(event));
    else drag?.click?.();
  };
  const { x, y, scale } = viewport.state.value;
  return (
    <div
      class={`canvas sheet ${scale < MIN_READABLE_SCALE ? 'far' : ''}`}
      role="application"
      aria-label="Drawing"
      ref={area}
      tabIndex={tabIndex}
      onWheel={onWheel}
      onKeyDown={(event) => !(event.key.startsWith('Arrow') && editor.selection.value.size > 0) && onKeyDown?.(event)}
      onPointerDown={press}
      onPointerMove={move}
      onPointerUp={release}
      onPointerCancel={release}
      onDblClick={() => enter(editor)}
    >
      <svg>
        <g transform={`translate(${width / 2} ${height / 2}) scale(${scale}) translate(${-x} ${-y})`}>
          <Shapes editor={editor} {...tilesAround({ x, y }, width / scale, height / scale)} />
          <Handles editor={editor} hovered={hovered} />
          {preview?.frame && <rect class="marquee" {...preview.frame} />}
          {preview?.line && <Stroke line={preview.line} marks={{ isSelected: true }} colours={theme.value} />}
        </g>
      </svg>
      {editor.unplacedNodes.value.length === 0 && (
        <Empty>
          Drag {editor.content.value.kind === 'atomic' ? 'a phase' : 'a component'} here from the palette, or press it
          there.
        </Empty>
      )}
    </div>
  );
}

/** The visible area, widened to whole tiles, so that it seldom changes during a pan. */
function tilesAround(centre: Point, width: number, height: number): Rectangle {
  const [x, y] = [centre.x - width / 2, centre.y - height / 2].map((start) => TILE * (Math.floor(start / TILE) - 1));
  const [across, down] = [width, height].map((length) => TILE * (Math.ceil(length / TILE) + 3));
  return { x, y, width: across, height: down };
}

/**
 * This is a component of its own, so that it is rendered again only when its props or the signals that it reads change.
 */
function Shapes({ editor, ...area }: Props & Rectangle): JSX.Element {
  const selection = editor.selection.value;
  const problems = editor.problemsOf.value;
  const marksOf = (id: string): Marks => ({ isSelected: selection.has(id), problem: problems.get(id)?.[0].severity });
  return <SheetShapes sheet={partWithin(editor.sheet.value, area)} marksOf={marksOf} colours={theme.value} />;
}

/** The knob from which a phase's arrows are drawn, and the bends of the selected line. */
function Handles({ editor, hovered }: Props & { hovered: string | null | undefined }): JSX.Element {
  const { nodes, lines } = editor.sheet.value;
  const selected = editor.selectedElement.value?.element.id;
  const phases =
    editor.content.value.kind === 'atomic' ? nodes.filter(({ id }) => id === hovered || id === selected) : [];
  return (
    <>
      {phases.map(({ id, x, y, width, height }) => (
        <g key={id} class="handle" data-id={id} data-handle transform={`translate(${x + width} ${y + height})`}>
          <title>Drag to a phase to draw an arrow</title>
          <circle r="10" />
          <path d="M-4 0h8M1-3l3 3-3 3" />
        </g>
      ))}
      {lines
        .find(({ id }) => id === selected)
        ?.via.map(({ x, y }, index) => (
          <circle class="bend" data-id={selected} data-bend={index} cx={x} cy={y} r="5" />
        ))}
    </>
  );
}
