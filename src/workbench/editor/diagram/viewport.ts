import { signal } from '@preact/signals';
import { centreOf, type Point, type Rectangle } from '../../drawing/geometry.js';
import type { Movable } from '../../ui/gestures.js';

const MIN_SCALE = 0.02;
const MAX_FIT = 1.15;
const MAX_SCALE = 4;

/**
 * The part of the sheet that the editor shows. Unlike a view's `Camera`, it stays where it is while the drawing grows.
 */
export class Viewport implements Movable {
  /** The point of the sheet that is at the centre, and the scale. */
  readonly state = signal({ x: 0, y: 0, scale: 1 });
  element: HTMLElement | null = null;

  constructor(private readonly extent: () => Rectangle) {}

  get box(): DOMRect {
    return this.element?.getBoundingClientRect() ?? new DOMRect();
  }

  get visible(): Rectangle {
    const { x, y, scale } = this.state.value;
    const width = this.box.width / scale;
    const height = this.box.height / scale;
    return { x: x - width / 2, y: y - height / 2, width, height };
  }

  /** The point of the sheet under the pointer. */
  under({ clientX, clientY }: MouseEvent): Point {
    const { x, y, scale } = this.state.value;
    const centre = centreOf(this.box);
    return { x: x + (clientX - centre.x) / scale, y: y + (clientY - centre.y) / scale };
  }

  pan(across: number, down: number): void {
    const { x, y, scale } = this.state.value;
    this.state.value = { x: x - across / scale, y: y - down / scale, scale };
  }

  zoom(factor: number, across = 0, down = 0): void {
    const { x, y, scale: old } = this.state.value;
    const scale = Math.min(Math.max(old * factor, MIN_SCALE), MAX_SCALE);
    this.state.value = { x: x + across / old - across / scale, y: y + down / old - down / scale, scale };
  }

  fit(): void {
    const extent = this.extent();
    const scale = Math.min(this.box.width / extent.width, this.box.height / extent.height, MAX_FIT);
    this.state.value = { ...centreOf(extent), scale: Math.max(scale, MIN_SCALE) };
  }

  /** Centres on a point, but only if it is out of sight or the scale is too small to read. */
  reveal(at: Point): void {
    const { x, y, width, height } = this.visible;
    const { scale } = this.state.value;
    const isSeen = at.x > x && at.x < x + width && at.y > y && at.y < y + height;
    if (!isSeen || scale < 0.4) this.state.value = { ...at, scale: Math.max(scale, 0.8) };
  }
}
