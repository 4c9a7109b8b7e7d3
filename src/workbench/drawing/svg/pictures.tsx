import { render } from 'preact';
import type { Theme } from '../../ui/theme.js';
import { labelFor } from '../labels.js';
import { extentOf } from '../sheet.js';
import type { Sheet } from '../types.js';
import { SheetShapes } from './sheet-shapes.js';

const MARGIN = 36;
/** Browsers give up on larger canvases. */
const MAX_PIXELS_ACROSS = 8000;

/** An exported picture has light colours, whatever the page's theme is. */
const PAPER: Theme = {
  text: '#1b2030',
  muted: '#636b80',
  line: '#d9dce6',
  panel: '#ffffff',
  sunken: '#f4f5f9',
  accent: '#3d5ae6',
  good: '#12925f',
  bad: '#d63440',
  warm: '#d97a00',
};

/** Renders a sheet as the text of an SVG file. */
export function svgOf(sheet: Sheet, title: string): string {
  const extent = extentOf(sheet, MARGIN);
  const { x, y, width, height } = extent;
  const holder = document.createElement('div');
  render(
    <svg viewBox={[x, y, width, height].join(' ')} width={Math.ceil(width)} height={Math.ceil(height)}>
      <title>{labelFor(title, 200)}</title>
      <rect {...extent} fill={PAPER.panel} />
      <SheetShapes sheet={sheet} marksOf={() => ({})} colours={PAPER} />
    </svg>,
    holder,
  );
  const text = new XMLSerializer().serializeToString(holder.children[0]);
  render(null, holder);
  return `${text}\n`;
}

/** Rasterises an SVG text at two pixels to a unit, or fewer if the canvas would be too large. */
export async function canvasOf(svg: string): Promise<HTMLCanvasElement> {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const scale = Math.min(2, MAX_PIXELS_ACROSS / Math.max(image.width, image.height));
  const [width, height] = [image.width, image.height].map((length) => Math.ceil(length * scale));
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  canvas.getContext('2d')?.drawImage(image, 0, 0, width, height);
  return canvas;
}
