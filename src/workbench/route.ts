import { signal } from '@preact/signals';
import { isDiagramFile } from '../formats/diagrams/paths.js';
import { Client } from '../server/shared/client.js';

interface Place {
  readonly client?: Client;
  /** What follows the # in the address. */
  readonly given: URLSearchParams;
}

/** An observers' link stays as it is. The control token leaves the address bar, where an audience would see it. */
function readPlace(): Place {
  const given = new URLSearchParams(location.hash.slice(1));
  const token = given.get('token');
  if (token !== null && !given.has('run')) {
    sessionStorage.setItem('token', token);
    given.delete('token');
    history.replaceState(null, '', `#${given}`);
  }
  const inUse = token ?? sessionStorage.getItem('token');
  return { given, client: inUse === null ? undefined : new Client(location.origin, inUse) };
}

export const place = signal(readPlace());
addEventListener('hashchange', () => (place.value = readPlace()));

/** `trail` has the diagrams through which the user has gone down to the subject. */
export function addressOf(page: string, subject: string, trail: readonly string[] = []): string {
  return `#${new URLSearchParams([[page, subject], ...trail.map((name) => ['in', name])])}`;
}

/** Undefined if the workbench cannot edit such a file. */
export function editorAddressOf(name: string, trail: readonly string[] = []): string | undefined {
  return isDiagramFile(name)
    ? addressOf('diagram', name, trail)
    : /\.ma$/i.test(name)
      ? addressOf('cells', name, trail)
      : undefined;
}
