import { signal } from '@preact/signals';
import { isDiagramFile } from '../formats/diagrams/paths.js';
import { Client } from '../server/shared/client.js';

interface Route {
  readonly client?: Client;
  /** What follows the # in the address. */
  readonly params: URLSearchParams;
}

/** An observers' link stays as it is. The control token leaves the address bar, where an audience would see it. */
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

export const route = signal(readRoute());
addEventListener('hashchange', () => (route.value = readRoute()));

/** `breadcrumbs` has the diagrams through which the user has gone down to the subject. */
export function addressOf(page: string, subject: string, breadcrumbs: readonly string[] = []): string {
  return `#${new URLSearchParams([[page, subject], ...breadcrumbs.map((name) => ['in', name])])}`;
}

/** Undefined if the workbench cannot edit such a file. */
export function editorAddressOf(name: string, breadcrumbs: readonly string[] = []): string | undefined {
  return isDiagramFile(name)
    ? addressOf('diagram', name, breadcrumbs)
    : /\.ma$/i.test(name)
      ? addressOf('cells', name, breadcrumbs)
      : undefined;
}
