// The entry point of the workbench, the page that `warpdevs serve` serves. It is written with Preact and its signals.
//
// `home/` is the first page, `run/` the page of one run, and `editor/` the editors of diagrams and cell spaces. A run's
// page shows the `views/`, which get their data through `connection/`. `drawing/` lays out and draws diagrams, and
// `ui/` has the controls that all pages use.
import { render, type JSX } from 'preact';
import type { Client } from '../server/shared/client.js';
import { Home } from './home/home.js';
import { route } from './route.js';
import './no-eval.js';
import { Dialog } from './ui/dialog.js';
import { lazy } from './ui/lazy.js';
import { RunPage } from './run/run-page.js';

interface PageProps {
  readonly client: Client;
  readonly id: string;
}

/** `#run=abc` shows the page `run` with the id `abc`. Any other address shows the first page. */
const PAGES = new Map<string, (props: PageProps) => JSX.Element>([
  ['run', RunPage],
  ['diagram', lazy<PageProps>(async () => (await import('./editor/diagram/page.js')).DiagramPage)],
  ['cells', lazy<PageProps>(async () => (await import('./editor/cells/page.js')).CellsPage)],
]);

function Workbench(): JSX.Element {
  const { client, params } = route.value;
  if (client === undefined) {
    return (
      <main class="blank">
        <h1>The workbench needs its token</h1>
        <p>
          Open the whole address that <code>warpdevs serve</code> has printed, with all that follows the #.
        </p>
      </main>
    );
  }
  const name = [...params.keys()].find((key) => PAGES.has(key)) ?? '';
  const Page = PAGES.get(name) ?? Home;
  const id = params.get(name) ?? '';
  return <Page key={`${name} ${id} ${client.token}`} client={client} id={id} />;
}

render([<Workbench />, <Dialog />], document.body);
