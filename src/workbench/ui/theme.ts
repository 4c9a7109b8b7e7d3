import { signal } from '@preact/signals';

const NAMES = ['text', 'muted', 'line', 'panel', 'sunken', 'accent', 'good', 'bad', 'warm'] as const;
/** Colours for data, which are legible on both the light and the dark background. */
export const HUES = ['#4f7cff', '#f0812c', '#1fae7a', '#d9499a', '#9a6bf2', '#14a9c9', '#c9a20a', '#e5484d'];
export const FONT = '11px Inter, system-ui, sans-serif';

export type Theme = Readonly<Record<(typeof NAMES)[number], string>>;

function readTheme(): Theme {
  const style = getComputedStyle(document.documentElement);
  return Object.fromEntries(NAMES.map((name) => [name, style.getPropertyValue(`--${name}`)])) as Theme;
}

/** The style sheet's colours, for canvases. */
export const theme = signal(readTheme());
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => (theme.value = readTheme()));
