import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../core/errors.js';
import { useLink } from '../../connection/hooks.js';
import { announce, useSize } from '../../ui/canvas.js';
import { Problem } from '../../ui/controls.js';
import { formatCount, plural } from '../../ui/format.js';
import { useGestures, type Movable } from '../../ui/gestures.js';
import { theme } from '../../ui/theme.js';
import type { Picture } from './geometry.js';
import type { Extent } from './palette.js';
import { SolidScene } from './scene-3d.js';
import { STEEPEST, USUAL_VIEWPOINT, type Look, type Viewpoint } from './settings-3d.js';

const RADIANS_PER_PIXEL = 0.006;

export function orbiter(setViewpoint: (change: (old: Viewpoint) => Viewpoint) => void): Movable {
  return {
    pan: (x, y) =>
      setViewpoint(({ turn, tilt, zoom }) => ({
        turn: turn - x * RADIANS_PER_PIXEL,
        tilt: Math.min(Math.max(tilt + y * RADIANS_PER_PIXEL, -STEEPEST), STEEPEST),
        zoom,
      })),
    zoom: (factor) => setViewpoint((old) => ({ ...old, zoom: Math.min(Math.max(old.zoom * factor, 0.2), 100) })),
    fit: () => setViewpoint(() => USUAL_VIEWPOINT),
  };
}

interface Props {
  readonly picture: Picture;
  readonly extent: Extent;
  readonly look: Look;
  readonly viewpoint: Viewpoint;
  readonly mover: Movable;
}

export function Solid({ picture, extent, look, viewpoint, mover }: Props): JSX.Element {
  const link = useLink();
  const [box, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const size = useSize(box);
  const [scene, setScene] = useState<SolidScene>();
  const [[shown, leftOut], setCounts] = useState([0, 0]);
  const [problem, setProblem] = useState<string>();
  useLayoutEffect(() => {
    const making = import('./scene-3d.js').then(({ SolidScene }) => canvas.current && new SolidScene(canvas.current));
    link.prepare(making.then((made) => setScene(made ?? undefined))).catch((error: unknown) => {
      setProblem(`This browser cannot draw in 3D: ${messageOf(error)}`);
    });
    return () => void making.then((made) => made?.dispose()).catch(() => undefined);
  }, []);
  useLayoutEffect(() => scene && setCounts(scene.fill(picture, look, extent)), [scene, picture, look]);
  useLayoutEffect(() => {
    if (scene === undefined || size.width === 0 || size.height === 0) return;
    scene.render(viewpoint, size, theme.value);
    announce(canvas.current, { time: picture.time, values: picture.values });
  }, [scene, picture, look, viewpoint, size, theme.value]);
  return (
    <>
      <div
        class="canvas"
        role="img"
        aria-label={`The cells of ${picture.grid.name} in 3D`}
        ref={box}
        {...useGestures(mover)}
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
