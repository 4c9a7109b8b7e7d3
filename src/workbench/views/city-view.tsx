import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { CityPlan, Scene } from '../../server/shared/protocol.js';
import { numbersIn } from '../../server/shared/wire.js';
import { useConnection } from '../connection/hooks.js';
import { dispatchDrawn, Canvas, type Surface } from '../ui/canvas.js';
import { IconButton, ZoomTools } from '../ui/controls.js';
import { savePicture } from '../ui/files.js';
import { plural } from '../ui/format.js';
import { useCamera, useGestures, type Frame } from '../ui/gestures.js';
import { Panel } from '../ui/panel.js';
import { theme } from '../ui/theme.js';
import { useReplay } from './replay.js';

// These lengths are in city blocks.
const ROAD_WIDTH = 0.2;
const STOP_LINE = 0.14;
const CAR = { length: 0.17, width: 0.11 };
const ZONE_OPACITY = 0.16;

/** The map of the built-in city benchmark, with its cars and traffic lights. */
export function CityView(): JSX.Element {
  const plan = useConnection().info.value?.city;
  const body = useRef<HTMLDivElement>(null);
  const camera = useCamera();
  const { scene, slider } = useReplay({ kind: 'city' });
  const speeds = scene ? numbersIn(scene.speeds, Float32Array).filter((speed) => speed >= 0) : [];
  const waiting = [...speeds].filter((speed) => speed === 0).length;
  const paint = (surface: Surface): void => {
    if (plan === undefined) return;
    paintStreets(surface, plan, camera.frame({ width: plan.size - 0.6, height: plan.size - 0.6 }, surface));
    if (scene === undefined) return;
    paintLights(surface, plan, scene);
    dispatchDrawn(surface.context.canvas, { time: scene.time, cars: paintCars(surface, plan, scene) });
  };
  const { accent, warm, good, text } = theme.value;
  const key = (name: string, background: string, opacity = 1): JSX.Element => (
    <span>
      <span class="swatch" style={{ background, opacity }} /> {name}
    </span>
  );
  const tools = (
    <>
      <ZoomTools target={camera} />
      <IconButton
        icon="picture"
        label="Save a picture"
        onClick={() => savePicture('city', body.current?.querySelector('canvas'))}
      />
    </>
  );
  return (
    <Panel tools={tools} body={body}>
      <Canvas label="Map of the city" paint={paint} inputs={[scene, camera.state]} {...useGestures(camera)} />
      <div class="foot wrapping">
        <span class="legend">
          {key(`${plural(speeds.length - waiting, 'car')} driving`, text)}
          {key(`${waiting} waiting`, warm)}
          {key('homes', good, 2 * ZONE_OPACITY)}
          {key('offices', accent, 2 * ZONE_OPACITY)}
        </span>
        {slider}
      </div>
    </Panel>
  );
}

/**
 * Paints the zones and roads. It leaves the context scaled to the units of the map, with the first corner at the
 * origin.
 */
function paintStreets({ context, colours }: Surface, { size, roads }: CityPlan, { scale, left, top }: Frame): void {
  context.setTransform(context.getTransform().translate(left, top).scale(scale).translate(0.2, 0.2));
  context.globalAlpha = ZONE_OPACITY;
  const zones = new Map(roads.map(([x, y, , , hasHome]) => [y * size + x, hasHome]));
  for (const [corner, hasHome] of zones) {
    const x = corner % size;
    const y = Math.floor(corner / size);
    context.fillStyle = hasHome ? colours.good : colours.accent;
    if (x + 1 < size && y + 1 < size) context.fillRect(x + 0.15, y + 0.15, 0.7, 0.7);
  }
  Object.assign(context, { globalAlpha: 1, strokeStyle: colours.line, lineWidth: ROAD_WIDTH, lineCap: 'square' });
  context.beginPath();
  for (const [x, y, toX, toY] of roads) {
    context.moveTo(x, y);
    context.lineTo(toX, toY);
  }
  context.stroke();
}

/** Paints each traffic light as a bar across the end of its road. */
function paintLights({ context, colours }: Surface, { size, roads }: CityPlan, { greenAxes }: Scene<'city'>): void {
  for (const [x, y, toX, toY] of roads) {
    const axis = x === toX ? 1 : 0;
    context.fillStyle = greenAxes[toY * size + toX] === axis ? colours.good : colours.bad;
    fillAlong(context, toX - STOP_LINE * (toX - x), toY - STOP_LINE * (toY - y), axis, 0.05, ROAD_WIDTH);
  }
}

/** Paints the cars, and returns their number. */
function paintCars({ context, colours }: Surface, { segments, roads }: CityPlan, scene: Scene<'city'>): number {
  const shares = numbersIn(scene.shares, Float32Array);
  const speeds = numbersIn(scene.speeds, Float32Array);
  let cars = 0;
  shares.forEach((share, segment) => {
    if (Number.isNaN(share)) return;
    const [x, y, toX, toY] = roads[Math.floor(segment / segments)];
    const along = (((segment % segments) + share) / segments) * (1 - STOP_LINE - CAR.length / 2);
    context.fillStyle = speeds[segment] === 0 ? colours.warm : colours.text;
    fillAlong(context, x + along * (toX - x), y + along * (toY - y), x === toX ? 1 : 0, CAR.length, CAR.width);
    cars++;
  });
  return cars;
}

function fillAlong(
  context: Surface['context'],
  x: number,
  y: number,
  axis: number,
  length: number,
  width: number,
): void {
  const [across, down] = axis === 0 ? [length, width] : [width, length];
  context.fillRect(x - across / 2, y - down / 2, across, down);
}
