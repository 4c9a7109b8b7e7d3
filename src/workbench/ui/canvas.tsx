import type { HTMLAttributes, JSX, RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { FONT, theme, type Theme } from './theme.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Easel extends Size {
  readonly pen: CanvasRenderingContext2D;
  readonly colours: Theme;
}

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
  readonly paint: (easel: Easel) => void;
  /** It paints with every render, or only when one of these has changed. */
  readonly inputs?: readonly unknown[];
}

/** It fills its box, in the pixels of the device. */
export function Canvas({ label, paint, inputs, ...handlers }: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = useSize(box);
  const colours = theme.value;
  useLayoutEffect(() => {
    const pen = canvas.current?.getContext('2d', { alpha: false });
    if (!pen || width === 0 || height === 0) return;
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (pen.canvas.width !== across || pen.canvas.height !== down) {
      Object.assign(pen.canvas, { width: across, height: down });
    }
    pen.save();
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.fillStyle = colours.panel;
    pen.fillRect(0, 0, width, height);
    pen.font = FONT;
    paint({ pen, width, height, colours });
    pen.restore();
  }, [width, height, colours, ...(inputs ?? [paint])]);
  return (
    <div class="canvas" role="img" aria-label={label} ref={box} {...handlers}>
      <canvas ref={canvas} />
    </div>
  );
}

/** Tells whoever listens on the page what a view has just put on the screen. */
export function announce(source: EventTarget | null, detail: object): void {
  source?.dispatchEvent(new CustomEvent('drawn', { detail, bubbles: true }));
}
