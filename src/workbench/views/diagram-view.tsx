import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Diagram } from '../../formats/diagrams/document.js';
import { diagramOf } from '../../formats/diagrams/interfaces.js';
import { readDiagram } from '../../formats/diagrams/read.js';
import { valueToText } from '../../core/tracing/value-text.js';
import { useAnswer, useConnection, useScene } from '../connection/hooks.js';
import { labelFor } from '../drawing/labels.js';
import { extentOf, sheetOf } from '../drawing/sheet.js';
import type { Marks } from '../drawing/svg/node-shape.js';
import { SheetShapes } from '../drawing/svg/sheet-shapes.js';
import { dispatchDrawn, useSize } from '../ui/canvas.js';
import { Empty, IconButton, ZoomTools } from '../ui/controls.js';
import { formatNumber } from '../ui/format.js';
import { useCamera, useGestures } from '../ui/gestures.js';
import { Panel } from '../ui/panel.js';
import { theme } from '../ui/theme.js';

const MAX_FIT = 1.35;
const MAX_LIT = 256;

/** A diagram of the running model, with the names of the components that lead to it. */
interface Level {
  readonly names: readonly string[];
  readonly file: string;
  readonly diagram: Diagram;
}

/** The diagram of the selected model, with its current phases highlighted. */
export function DiagramView(): JSX.Element {
  const connection = useConnection();
  const texts = useAnswer({ verb: 'diagrams' });
  const diagrams = useMemo(() => new Map(texts?.map(([file, text]) => [file, readDiagram(text, file)])), [texts]);
  const [shown, setShown] = useState('');
  const selected = connection.selected.value;
  // Selecting a component in this view must not change the level, so that it stays under the pointer.
  const pressed = useRef<typeof selected>(undefined);
  useLayoutEffect(() => void (selected && selected !== pressed.current && setShown(selected.path)), [selected]);
  const level = useMemo(() => levelAt(shown, diagrams), [shown, diagrams]);
  const sheet = useMemo(
    () => (level ? sheetOf(level.diagram, level.file, diagrams) : { nodes: [], lines: [] }),
    [level],
  );
  const area = useRef<HTMLDivElement>(null);
  const camera = useCamera();
  useLayoutEffect(() => camera.fit(), [level?.file]);

  const { names = [], diagram } = level ?? {};
  const components = diagram?.kind === 'coupled' ? diagram.components : [];
  const pathOf = (name: string): string => [...names, name].join('.');
  const paths =
    diagram?.kind === 'atomic' ? [names.join('.')] : components.slice(0, MAX_LIT).map(({ name }) => pathOf(name));
  const scene = useScene({ kind: 'boxes', paths });
  useLayoutEffect(() => scene && dispatchDrawn(area.current, scene), [scene]);
  const marks = new Map<string, Marks>();
  const states = new Map(scene?.atomics);
  const own = diagram?.kind === 'atomic' ? scene?.atomics.at(0)?.[1] : undefined;
  for (const { id, name } of diagram?.kind === 'atomic' ? diagram.phases : []) {
    marks.set(id, { isLit: valueToText(name) === own?.phase });
  }
  for (const { id, name } of components) {
    const { phase, next = Infinity } = states.get(pathOf(name)) ?? {};
    marks.set(id, {
      isLit: next < Infinity,
      note: phase && labelFor(phase, 18),
      isSelected: selected?.path === pathOf(name),
    });
  }

  const componentAt = ({ target }: Event): typeof selected => {
    const id = (target as Element).closest('[data-id]')?.getAttribute('data-id');
    const position = components.findIndex((each) => each.id === id);
    return position < 0 ? undefined : { path: pathOf(components[position].name), position };
  };
  const extent = useMemo(() => extentOf(sheet, 30), [sheet]);
  const { scale, left, top } = camera.frame(extent, useSize(area), MAX_FIT);
  const tools = (
    <>
      <span class="hint cut">{names.join('.') || diagram?.name}</span>
      <IconButton
        icon="up"
        label="Show the diagram around it"
        disabled={names.length === 0}
        onClick={() => setShown(names.slice(0, -1).join('.'))}
      />
      <ZoomTools target={camera} />
    </>
  );
  return (
    <Panel tools={tools}>
      <div class="canvas" role="group" aria-label="Drawing" ref={area} {...useGestures(camera)}>
        {!connection.isLive.value && <Empty>The diagram can be seen while a run is live.</Empty>}
        {connection.isLive.value && (
          <svg
            onClick={(event) => (connection.selected.value = pressed.current = componentAt(event) ?? selected)}
            onDblClick={(event) => setShown(componentAt(event)?.path ?? shown)}
          >
            <g transform={`translate(${left} ${top}) scale(${scale}) translate(${-extent.x} ${-extent.y})`}>
              <SheetShapes sheet={sheet} marksOf={(id) => marks.get(id) ?? {}} colours={theme.value} />
            </g>
          </svg>
        )}
      </div>
      <p class="foot hint cut" role="status" aria-label="Phase">
        {own && scene
          ? `${own.phase}, with ${formatNumber(own.next - scene.time)} left. Track its variables at the left.`
          : `Double-click a component to see inside it.${components.length > MAX_LIT ? ` The first ${MAX_LIT} are lit.` : ''}`}
      </p>
    </Panel>
  );
}

/** The innermost diagram on the path to a model. */
function levelAt(path: string, diagrams: ReadonlyMap<string, Diagram>): Level | undefined {
  if (diagrams.size === 0) return undefined;
  const [[file, diagram]] = diagrams;
  let level: Level = { names: [], file, diagram };
  for (const name of path.split('.')) {
    const component =
      level.diagram.kind === 'coupled' ? level.diagram.components.find((each) => each.name === name) : undefined;
    const inner = component && diagramOf(component.model, level.file, diagrams);
    if (inner === undefined) break;
    level = { names: [...level.names, name], file: inner[0], diagram: inner[1] };
  }
  return level;
}
