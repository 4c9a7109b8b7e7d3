import type { HTMLAttributes, JSX, RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { FONT, theme, type Theme } from './theme.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** What a painting function gets: a context that is scaled to CSS pixels, its size, and the theme. */
export interface Surface extends Size {
  readonly context: CanvasRenderingContext2D;
  readonly colours: Theme;
}

/** The size of an element, which follows its changes. */
export function useSize(element: RefObject<Element | null>): Size {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const measure = (): void => {
      const { clientWidth: width = 0, clientHeight: height = 0 } = element.current ?? {};
      setSize((old) => (old.width === width && old.height === height ? old : { width, height }));
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element.current as Element);
    measure();
    return () => observer.disconnect();
  }, []);
  return size;
}

interface Props extends HTMLAttributes<HTMLDivElement> {
  readonly label: string;
  readonly paint: (surface: Surface) => void;
  /** If given, the canvas is painted only when one of these has changed, and not with every render. */
  readonly inputs?: readonly unknown[];
}

/** A canvas that fills its box, at the resolution of the device. */
export function Canvas({ label, paint, inputs, ...handlers }: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = useSize(box);
  const colours = theme.value;
  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d', { alpha: false });
    if (!context || width === 0 || height === 0) return;
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (context.canvas.width !== across || context.canvas.height !== down) {
      Object.assign(context.canvas, { width: across, height: down });
    }
    context.save();
    context.scale(devicePixelRatio, devicePixelRatio);
    context.fillStyle = colours.panel;
    context.fillRect(0, 0, width, height);
    context.font = FONT;
    paint({ context, width, height, colours });
    context.restore();
  }, [width, height, colours, ...(inputs ?? [paint])]);
  return (
    <div class="canvas" role="img" aria-label={label} ref={box} {...handlers}>
      <canvas ref={canvas} />
    </div>
  );
}

/** Fires a `drawn` event with what a view has just put on the screen. Tests and benchmarks listen to it. */
export function dispatchDrawn(source: EventTarget | null, detail: object): void {
  source?.dispatchEvent(new CustomEvent('drawn', { detail, bubbles: true }));
}
