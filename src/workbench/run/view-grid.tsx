import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import type { RunInfo } from '../../server/shared/protocol.js';
import { useConnection } from '../connection/hooks.js';
import { Empty } from '../ui/controls.js';
import { lazy } from '../ui/lazy.js';
import { PanelContext } from '../ui/panel.js';
import { CellView } from '../views/cells/cell-view.js';
import { CityView } from '../views/city-view.js';
import { ResultsView } from '../views/results-view.js';
import { StructureView } from '../views/structure/structure-view.js';
import { TableView } from '../views/table-view.js';
import { resetAxis } from '../views/time/axis.js';
import { TimeView } from '../views/time/time-view.js';
import { WorkersView } from '../views/workers-view.js';

const MAX_VIEWS = 16;

const DiagramView = lazy<object>(async () => (await import('../views/diagram-view.js')).DiagramView);

/** Every kind of view, by its title. To add a view, add it here. */
const VIEWS = {
  Diagram: { view: () => <DiagramView />, isAvailable: (info) => info.isDrawn === true && !info.isReplay },
  Structure: { view: () => <StructureView />, isAvailable: (info) => !info.isReplay },
  'Time view': { view: () => <TimeView />, isAvailable: () => true },
  Table: { view: () => <TableView />, isAvailable: () => true },
  Cells: { view: () => <CellView is3d={false} />, isAvailable: (info) => info.grids.length > 0 },
  'Cells in 3D': { view: () => <CellView is3d />, isAvailable: (info) => info.grids.length > 0 },
  City: { view: () => <CityView />, isAvailable: (info) => info.city !== undefined },
  Workers: { view: () => <WorkersView />, isAvailable: (info) => info.workers > 1 },
  Results: { view: () => <ResultsView />, isAvailable: () => true },
} satisfies Record<string, { view: () => JSX.Element; isAvailable: (info: RunInfo) => boolean }>;

type Kind = keyof typeof VIEWS;

const KINDS = Object.keys(VIEWS) as Kind[];
const panels = signal<readonly { readonly id: number; readonly kind: Kind }[]>([]);
let nextId = 0;

function add(kind: Kind): void {
  if (panels.value.length < MAX_VIEWS) panels.value = [...panels.value, { id: nextId++, kind }];
}

/** Opens a time view, unless a view of the tracks is open already. */
export function showTracks(): void {
  if (!panels.value.some(({ kind }) => kind === 'Time view' || kind === 'Table')) add('Time view');
}

/** The menu of the views that are available for this run. */
export function AddView(): JSX.Element {
  const info = useConnection().info.value;
  const choose = (kind: Kind): void => {
    add(kind);
    document.getElementById('views')?.hidePopover();
  };
  return (
    <>
      <button popovertarget="views" disabled={info === undefined || panels.value.length >= MAX_VIEWS}>
        Add a view
      </button>
      <div id="views" class="popover menu" popover="auto">
        {KINDS.filter((kind) => info && VIEWS[kind].isAvailable(info)).map((kind) => (
          <button class="row" onClick={() => choose(kind)}>
            {kind}
          </button>
        ))}
      </div>
    </>
  );
}

/** The open views. A browser tab remembers them for each run. */
export function ViewGrid({ info }: { info: RunInfo }): JSX.Element {
  const connection = useConnection();
  const memory = `views ${connection.id}`;
  useLayoutEffect(() => {
    const special = (['Diagram', 'Cells', 'City', 'Workers'] as const).filter((kind) => VIEWS[kind].isAvailable(info));
    const usual: Kind[] = special.length > 0 ? special : connection.isLive.value ? ['Structure'] : [];
    if (connection.tracks.value.length > 0) usual.push('Time view');
    if (connection.update.value?.status.outcome !== undefined || connection.printed.value !== '') usual.push('Results');
    resetAxis(info.timeUnit);
    const remembered = sessionStorage.getItem(memory)?.split(',') as Kind[] | undefined;
    for (const kind of remembered?.filter((each) => KINDS.includes(each)) ?? usual) add(kind);
    const stop = panels.subscribe((open) => sessionStorage.setItem(memory, open.map(({ kind }) => kind).join()));
    return () => {
      stop();
      panels.value = [];
    };
  }, []);
  const { length } = panels.value;
  return (
    <main class={`desk ${length > 4 ? 'crowded' : ''}`}>
      {panels.value.map(({ id, kind }) => (
        <PanelContext.Provider
          key={id}
          value={{ title: kind, close: () => (panels.value = panels.value.filter((panel) => panel.id !== id)) }}
        >
          {VIEWS[kind].view()}
        </PanelContext.Provider>
      ))}
      {length === 0 && <Empty>No view is open. Add one at the top right.</Empty>}
    </main>
  );
}
