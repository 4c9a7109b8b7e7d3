// The page's address. All of it is after the `#`, which a browser does not send to the server.
import { signal } from '@preact/signals';
import { isDiagramFile } from '../formats/diagrams/paths.js';
import { Client } from '../server/shared/client.js';
import type { RunEntry } from '../server/shared/protocol.js';
import type { NewRun } from '../server/shared/requests.js';

interface Route {
  /** It is undefined until the page has been given a token. */
  readonly client?: Client;
  /** What follows the # in the address. */
  readonly params: URLSearchParams;
}

/**
 * The control token is moved from the address bar, where onlookers would see it, to the tab's storage. An observer's
 * link stays as it is.
 */
function readRoute(): Route {
  const params = new URLSearchParams(location.hash.slice(1));
  const token = params.get('token');
  if (token !== null && !params.has('run')) {
    sessionStorage.setItem('token', token);
    params.delete('token');
    history.replaceState(null, '', `#${params}`);
  }
  const inUse = token ?? sessionStorage.getItem('token');
  return { params, client: inUse === null ? undefined : new Client(location.origin, inUse) };
}

/** The current address, as a signal. */
export const route = signal(readRoute());
addEventListener('hashchange', () => (route.value = readRoute()));

/** `parents` are the diagrams through which the user has come down to the subject. */
export function addressOf(page: string, subject: string, parents: readonly string[] = []): string {
  return `#${new URLSearchParams([[page, subject], ...parents.map((name) => ['in', name])])}`;
}

/** Returns undefined if the workbench has no editor for such a file. */
export function editorAddressOf(name: string, parents: readonly string[] = []): string | undefined {
  if (isDiagramFile(name)) return addressOf('diagram', name, parents);
  return /\.ma$/i.test(name) ? addressOf('cells', name, parents) : undefined;
}

/** The diagrams through which the user has come down to the file that is open. */
export function breadcrumbs(): string[] {
  return route.value.params.getAll('in');
}

/** Creates a run on the server, and goes to its page. */
export async function openNewRun(client: Client, run: NewRun): Promise<void> {
  location.hash = addressOf('run', (await client.call<RunEntry>('POST', 'runs', run)).id);
}
