// The editor's calls to the server about files in the served folder.
import type { Client } from '../../server/shared/client.js';
import type { Produced, StoredText, TextToSave } from '../../server/shared/editor-protocol.js';
import { ask } from '../ui/dialog.js';

export function readFiles(
  client: Client,
  files: readonly Pick<StoredText, 'name' | 'version'>[],
): Promise<StoredText[]> {
  return client.call('POST', 'editor/read', { files: files.map(({ name, version }) => ({ name, version })) });
}

/** Saves all the files or none, and returns their new versions. */
export function saveFiles(client: Client, files: readonly TextToSave[]): Promise<string[]> {
  return client.call('POST', 'editor/save', { files });
}

/** The folder part of a file's name, with its closing slash. It is empty at the top level. */
export function folderOf(name: string): string {
  return name.slice(0, name.lastIndexOf('/') + 1);
}

/** Returns a file's text, or throws the reason why there is none. */
export function textOf({ name, text, error }: StoredText): string {
  if (text === undefined) throw new Error(error ?? `There is no file ${name}`);
  return text;
}

/** Generates code from a saved file, or converts it to `target`. It asks before it overwrites anybody's work. */
export async function produce(
  client: Client,
  request: { readonly name: string; readonly target?: string },
  onDone: (produced: Produced) => unknown,
  isForced = false,
): Promise<void> {
  const produced = await client.call<Produced>('POST', 'editor/produce', { ...request, isForced });
  if (produced.inTheWay.length === 0) return void onDone(produced);
  const reason = request.target === undefined ? 'were edited, or came from elsewhere' : 'exist already';
  ask({
    title: 'Overwrite?',
    text: `Nothing was written, because these files ${reason}: ${produced.inTheWay.join(', ')}`,
    action: 'Overwrite',
    perform: () => produce(client, request, onDone, true),
  });
}
