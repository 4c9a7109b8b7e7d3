// The page that `profile --flame` writes. This script is inlined in it, after the call tree as JSON.
import { render, type JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Frame, Origin } from '../../experiments/profiles/call-tree.js';
import { boxesOf, busiestFunctions, labelOf, ownSamplesOf, samplesWithin } from './layout.js';

const ORIGINS: Record<Origin, string> = {
  model: 'your files',
  generated: 'generated code',
  warpdevs: 'warpdevs',
  runtime: 'Node, V8 and packages',
};
const BUSIEST_SHOWN = 12;

const percent = (share: number): string => `${100 * share}%`;

function FlameGraph({ root }: { root: Frame }): JSX.Element {
  const [zoom, setZoom] = useState<readonly Frame[]>([root]);
  const [search, setSearch] = useState('');
  const [pointed, setPointed] = useState<Frame>();
  const boxes = useMemo(() => boxesOf(zoom), [zoom]);
  const busiest = useMemo(() => busiestFunctions(zoom[zoom.length - 1]).slice(0, BUSIEST_SHOWN), [zoom]);
  const rows = boxes.reduce((most, { path }) => Math.max(most, path.length), 0);
  const matches = (frame: Frame): boolean => labelOf(frame).toLowerCase().includes(search.toLowerCase());
  const shareOf = (samples: number): string => `${((100 * samples) / Math.max(1, root.samples)).toFixed(1)}%`;
  const describe = (frame: Frame): string =>
    `${labelOf(frame)}: ${frame.samples} of ${root.samples} samples (${shareOf(frame.samples)}), ` +
    `${shareOf(ownSamplesOf(frame))} in the function itself`;

  return (
    <>
      <header>
        <h1>{document.title}</h1>
        <input
          type="search"
          aria-label="Search"
          placeholder="Search functions and files"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
        <output aria-label="Matches">{search && `${shareOf(samplesWithin(root, matches))} of the samples`}</output>
        <button disabled={zoom.length === 1} onClick={() => setZoom([root])}>
          Reset zoom
        </button>
      </header>
      <main>
        <div class="frames" style={{ '--rows': rows }} onMouseLeave={() => setPointed(undefined)}>
          {boxes.map(({ frame, path, left, width }) => (
            <button
              class={frame.origin}
              data-match={search === '' ? undefined : matches(frame)}
              style={{ left: percent(left), width: percent(width), '--row': path.length - 1 }}
              onClick={() => setZoom(path)}
              onMouseEnter={() => setPointed(frame)}
              onFocus={() => setPointed(frame)}
            >
              {frame.name}
            </button>
          ))}
        </div>
      </main>
      <aside>
        <h2>Most time in the function itself</h2>
        {busiest.map(({ frame, samples }) => (
          <button title={labelOf(frame)} onClick={() => setSearch(labelOf(frame))}>
            <b class={frame.origin}>{shareOf(samples)}</b> {frame.name} <small>{frame.place}</small>
          </button>
        ))}
      </aside>
      <footer>
        <output aria-label="Details">
          {pointed ? describe(pointed) : 'A function is as wide as its time, and stands on its caller. Click to zoom.'}
        </output>
        {Object.entries(ORIGINS).map(([origin, label]) => (
          <span class={origin}>{label}</span>
        ))}
      </footer>
    </>
  );
}

const root = JSON.parse(document.getElementById('flamegraph')?.textContent ?? '') as Frame;
render(<FlameGraph root={root} />, document.body.appendChild(document.createElement('div')));
