import { render, type JSX } from 'preact';
import type { Client } from '../server/client.js';
import { Home } from './home/home.js';
import { place } from './link/place.js';
import { RunPage } from './run/run-page.js';

/** `#run=abc` shows the page `run` with the id `abc`. Any other address shows the first page. */
const PAGES = new Map<string, (props: { client: Client; id: string }) => JSX.Element>([['run', RunPage]]);

function Workbench(): JSX.Element {
  const { client, given } = place.value;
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
  const name = [...given.keys()].find((key) => PAGES.has(key)) ?? '';
  const [Page, id] = [PAGES.get(name) ?? Home, given.get(name) ?? ''];
  return <Page key={`${name} ${id} ${client.token}`} client={client} id={id} />;
}

render(<Workbench />, document.body);
