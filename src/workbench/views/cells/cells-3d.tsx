import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../core/errors.js';
import { useConnection } from '../../connection/hooks.js';
import { dispatchDrawn, useSize } from '../../ui/canvas.js';
import { Problem } from '../../ui/controls.js';
import { formatCount, plural } from '../../ui/format.js';
import { useGestures, type Movable } from '../../ui/gestures.js';
import { theme } from '../../ui/theme.js';
import type { Picture } from './geometry.js';
import type { Extent } from './palette.js';
import { Scene3d } from './scene-3d.js';
import { STEEPEST, DEFAULT_VIEWPOINT, type Appearance, type Viewpoint } from './settings-3d.js';

const RADIANS_PER_PIXEL = 0.006;

/** Makes the gestures of panning and zooming move the viewpoint around the cells. */
export function orbitControls(setViewpoint: (change: (old: Viewpoint) => Viewpoint) => void): Movable {
  return {
    pan: (x, y) =>
      setViewpoint(({ turn, tilt, zoom }) => ({
        turn: turn - x * RADIANS_PER_PIXEL,
        tilt: Math.min(Math.max(tilt + y * RADIANS_PER_PIXEL, -STEEPEST), STEEPEST),
        zoom,
      })),
    zoom: (factor) => setViewpoint((old) => ({ ...old, zoom: Math.min(Math.max(old.zoom * factor, 0.2), 100) })),
    fit: () => setViewpoint(() => DEFAULT_VIEWPOINT),
  };
}

interface Props {
  readonly picture: Picture;
  readonly extent: Extent;
  readonly appearance: Appearance;
  readonly viewpoint: Viewpoint;
  readonly controls: Movable;
}

export function Cells3d({ picture, extent, appearance, viewpoint, controls }: Props): JSX.Element {
  const connection = useConnection();
  const box = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(box);
  const [scene, setScene] = useState<Scene3d>();
  const [[shown, leftOut], setCounts] = useState([0, 0]);
  const [problem, setProblem] = useState<string>();
  useLayoutEffect(() => {
    const making = import('./scene-3d.js').then(({ Scene3d }) => canvas.current && new Scene3d(canvas.current));
    connection.prepare(making.then((made) => setScene(made ?? undefined))).catch((error: unknown) => {
      setProblem(`This browser cannot draw in 3D: ${messageOf(error)}`);
    });
    return () => void making.then((made) => made?.dispose()).catch(() => undefined);
  }, []);
  useLayoutEffect(() => scene && setCounts(scene.fill(picture, appearance, extent)), [scene, picture, appearance]);
  useLayoutEffect(() => {
    if (scene === undefined || size.width === 0 || size.height === 0) return;
    scene.render(viewpoint, size, theme.value);
    dispatchDrawn(canvas.current, { time: picture.time, values: picture.values });
  }, [scene, picture, appearance, viewpoint, size, theme.value]);
  return (
    <>
      <div
        class="canvas"
        role="img"
        aria-label={`The cells of ${picture.grid.name} in 3D`}
        ref={box}
        {...useGestures(controls)}
      >
        <canvas ref={canvas} />
      </div>
      <output class="readout" aria-label="Cells shown" aria-live="off" hidden={scene === undefined}>
        {shown < picture.values.length && `${formatCount(shown)} of `}
        {plural(picture.values.length, 'cell')}
        {leftOut > 0 && `; hide some to see the other ${formatCount(leftOut)}`}
      </output>
      <Problem text={problem} />
    </>
  );
}
