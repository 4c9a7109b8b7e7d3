import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Box, Level } from '../../../server/shared/protocol.js';
import { useConnection, useScene } from '../../connection/hooks.js';
import type { RunConnection } from '../../connection/run-connection.js';
import type { Point } from '../../drawing/geometry.js';
import { dispatchDrawn, useSize, type Size } from '../../ui/canvas.js';
import { Empty, IconButton, ZoomTools } from '../../ui/controls.js';
import { plural } from '../../ui/format.js';
import { useCamera, useGestures } from '../../ui/gestures.js';
import { Panel } from '../../ui/panel.js';
import { BoxShape, PAGE, rangeOf } from './boxes.js';
import { layOut, type Drawing, type PlacedBox } from './layout.js';
import { animateMessages } from './message-animation.js';

const MAX_OPEN = 20;
const MAX_FIT = 1.35;
const MIN_READABLE_SCALE = 0.72;

/** The path of the outermost box, and for each open box the offset of the page of components that it shows. */
interface Expansion {
  readonly top: string;
  readonly offsets: ReadonlyMap<string, number>;
}

/** The model as nested boxes and couplings. It shows a few hundred boxes at most, however large the model is. */
export function StructureView(): JSX.Element {
  const connection = useConnection();
  const [expansion, setExpansion] = useState<Expansion>({ top: '', offsets: new Map() });
  const drawing = useDrawing(expansion);
  const area = useRef<HTMLDivElement>(null);
  const layer = useRef<SVGGElement>(null);
  const size = useSize(area);
  const camera = useCamera();
  const { boxes = [], wires = [] } = drawing ?? {};
  const paths = boxes.filter(({ level }, index) => level === undefined || index === 0).map(({ box }) => box.path);
  const scene = useScene({ kind: 'boxes', paths });
  const states = new Map(scene?.atomics);
  const selected = connection.selected.value;

  const [showsAll, setShowsAll] = useState(false);
  const [anchor, setAnchor] = useState<string>();
  const controls = {
    ...camera,
    fit: () => {
      camera.fit();
      setShowsAll(true);
    },
  };

  const lookAt = (path?: string): void => {
    setAnchor(path);
    setShowsAll(false);
    camera.fit();
  };
  const focusOn = (top: string, offset = 0): void => setExpansion({ top, offsets: new Map([[top, offset]]) });
  const open = (path: string, offset: number | undefined): void => {
    const offsets = new Map(expansion.offsets);
    if (offset === undefined) offsets.delete(path);
    else if (!offsets.has(path) && boxes.filter(({ level }) => level).length >= MAX_OPEN) return focusOn(path);
    else offsets.set(path, offset);
    setExpansion({ ...expansion, offsets });
    setAnchor(path);
  };
  // Selecting a box in this view must not move the view, so that the box stays under the pointer.
  const pressed = useRef<Box | undefined>(undefined);
  useEffect(() => {
    if (selected === undefined || selected.path === '' || selected === pressed.current) return;
    const { path, position } = selected;
    const isShown = (wanted: string): boolean => boxes.some(({ box }) => box.path === wanted);
    if (!isShown(path)) (isShown(parentOf(path)) ? open : focusOn)(parentOf(path), position - (position % PAGE));
    lookAt(path);
  }, [selected]);
  const animatedAdvance = useRef<number | undefined>(undefined);
  useLayoutEffect(() => {
    if (scene === undefined || drawing === undefined || layer.current === null) return;
    if (animatedAdvance.current !== scene.advance) animateMessages(layer.current, drawing, scene.sent);
    animatedAdvance.current = scene.advance;
    dispatchDrawn(layer.current, scene);
  }, [scene]);

  const part = showsAll ? { x: 0, y: 0, ...(boxes.at(0) ?? size) } : readablePart(boxes, anchor, size);
  const { scale, left, top } = camera.frame(part, size, MAX_FIT);
  const level = boxes.at(0)?.level;
  const offset = level?.components.at(0)?.position ?? 0;
  const leftOut = boxes.reduce((sum, { level }) => sum + (level?.otherCouplings ?? 0), 0);
  const canEnter = boxes.slice(1).some(({ box }) => box.path === selected?.path && !box.isAtomic);
  const tools = (
    <>
      <span class="hint cut">{expansion.top}</span>
      <span class="group">
        <IconButton
          icon="up"
          label="Show the model around it"
          disabled={expansion.top === ''}
          onClick={() => focusOn(parentOf(expansion.top))}
        />
        <IconButton
          icon="down"
          label="Show only the selected model"
          disabled={!canEnter}
          onClick={() => focusOn(selected?.path ?? '')}
        />
      </span>
      <ZoomTools target={controls} />
    </>
  );
  return (
    <Panel tools={tools}>
      <div class="canvas" role="group" aria-label="Boxes" ref={area} {...useGestures(controls)}>
        {!connection.isLive.value && <Empty>The structure can be seen while a run is live.</Empty>}
        {connection.isLive.value && drawing && (
          <svg class="structure">
            <g transform={`translate(${left} ${top}) scale(${scale}) translate(${-part.x} ${-part.y})`}>
              {boxes.map((placed, index) => (
                <BoxShape
                  key={placed.box.path}
                  placed={placed}
                  open={open}
                  state={states.get(placed.box.path)}
                  time={scene?.time ?? 0}
                  isTop={index === 0}
                  isSelected={index > 0 && placed.box.path === selected?.path}
                  select={(box) => (connection.selected.value = pressed.current = box)}
                />
              ))}
              {wires.map(({ points }) => (
                <polyline points={points.map(({ x, y }) => `${x},${y}`).join(' ')} />
              ))}
              <g class="travellers" ref={layer} />
            </g>
          </svg>
        )}
      </div>
      <div class="foot">
        <p class="hint cut spacer">
          {leftOut > 0
            ? `Left out: ${plural(leftOut, 'coupling')} to other pages`
            : 'σ is the time left. Messages travel in steps, in real time, or under the Governor.'}
        </p>
        {level && level.total > level.components.length && (
          <span class="group">
            <IconButton
              icon="left"
              label={`Earlier components of ${level.name}`}
              disabled={offset === 0}
              onClick={() => focusOn(level.path, Math.max(0, offset - PAGE))}
            />
            {rangeOf(level)}
            <IconButton
              icon="right"
              label={`Later components of ${level.name}`}
              disabled={offset + PAGE >= level.total}
              onClick={() => focusOn(level.path, offset + PAGE)}
            />
          </span>
        )}
      </div>
    </Panel>
  );
}

/** The whole drawing if its text would be legible, and otherwise as much as fits around the anchor. */
function readablePart(boxes: readonly PlacedBox[], anchor: string | undefined, size: Size): Point & Size {
  const whole = boxes.at(0) ?? size;
  const centre = boxes.find(({ box }) => box.path === anchor) ?? boxes.at(1) ?? { x: 0, y: 0, ...size };
  const [width, height] = (['width', 'height'] as const).map((side) =>
    Math.min(whole[side], size[side] / MIN_READABLE_SCALE),
  );
  const start = (at: number, length: number, room: number, all: number): number =>
    Math.max(0, Math.min(at - Math.max(0, room - length) / 2, all - room));
  return {
    width,
    height,
    x: start(centre.x, centre.width, width, whole.width),
    y: start(centre.y, centre.height, height, whole.height),
  };
}

function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('.')));
}

/** Fetches the open levels, and lays them out again if they have changed. */
function useDrawing(expansion: Expansion): Drawing | undefined {
  const connection = useConnection();
  const [drawing, setDrawing] = useState<Drawing>();
  const laidOut = useRef('');
  useLayoutEffect(() => {
    let isWanted = true;
    const draw = async (): Promise<void> => {
      const levels = await fetchLevels(connection, expansion, expansion.top);
      const content = JSON.stringify(levels);
      if (content === laidOut.current) return;
      const open = new Map(levels.filter(({ isAtomic }) => !isAtomic).map((level) => [level.path, level]));
      const fresh = await layOut(levels[0], open);
      if (!isWanted) return;
      laidOut.current = content;
      setDrawing(fresh);
    };
    // A reset makes open questions fail. That is not worth a notice, since a new structure version follows.
    const showError = (error: unknown): unknown =>
      isWanted && connection.update.value?.status.state === 'paused' && connection.showError(error);
    if (connection.isLive.value) connection.prepare(draw()).catch(showError);
    return () => (isWanted = false);
  }, [expansion, connection.structureVersion.value, connection.isLive.value]);
  return drawing;
}

/** Fetches the level at `path`, followed by the open levels below it. */
async function fetchLevels(connection: RunConnection, expansion: Expansion, path: string): Promise<Level[]> {
  const level = await connection.ask({ verb: 'level', path, offset: expansion.offsets.get(path) ?? 0, count: PAGE });
  const open = level.components.filter((box) => expansion.offsets.has(box.path));
  return [level, ...(await Promise.all(open.map((box) => fetchLevels(connection, expansion, box.path)))).flat()];
}
