import type { Sent } from '../../../server/shared/protocol.js';
import type { Point } from '../../drawing/geometry.js';
import { formatBrief } from '../../ui/format.js';
import { portId, type Drawing } from './layout.js';

const TRAVEL_MS = 900;
const MAX_ANIMATIONS = 150;
const SVG = 'http://www.w3.org/2000/svg';

/**
 * Moves a marker for each message along its couplings, through the ports of open boxes, to where it ends or leaves the
 * view.
 */
export function animateMessages(layer: SVGGElement, { boxes, wires }: Drawing, messages: readonly Sent[]): void {
  const routesFrom = (port: string, passed: readonly string[]): Point[][] =>
    wires
      .filter(({ from, to }) => from === port && !passed.includes(to))
      .flatMap(({ to, points }) => {
        const onward = routesFrom(to, [...passed, to]);
        return onward.length === 0 ? [[...points]] : onward.map((rest) => [...points, ...rest]);
      });
  for (const { path, isInput, port, text } of messages.slice(-MAX_ANIMATIONS)) {
    const sender = boxes.find(({ box }) => box.path === path);
    // A message at the port of an inner open box is already animated from its sender.
    if (sender === undefined || (sender.level !== undefined && !(isInput && sender === boxes[0]))) continue;
    for (const route of routesFrom(portId(sender.box, isInput, port), [])) layer.append(animate(route, text));
  }
  while (layer.childElementCount > MAX_ANIMATIONS) layer.firstElementChild?.remove();
}

function animate(route: readonly Point[], text: string): SVGGElement {
  const marker = document.createElementNS(SVG, 'g');
  const dot = document.createElementNS(SVG, 'circle');
  const label = document.createElementNS(SVG, 'text');
  dot.setAttribute('r', '4.5');
  label.setAttribute('y', '22');
  label.textContent = formatBrief(text, 24);
  marker.append(dot, label);
  let length = 0;
  const distances = route.map(({ x, y }, index) => {
    const before = route[Math.max(0, index - 1)];
    return (length += Math.hypot(x - before.x, y - before.y));
  });
  const frames = route.map(({ x, y }, index) => ({
    transform: `translate(${x}px, ${y}px)`,
    offset: length === 0 ? undefined : distances[index] / length,
  }));
  marker.animate(frames, { duration: TRAVEL_MS, easing: 'ease-in-out' }).onfinish = () => marker.remove();
  return marker;
}
