import { messageOf } from '../../../core/errors.js';
import type { CellSpace } from '../../../formats/diagrams/cdpp/cell-space.js';
import { blankComments } from '../../../formats/diagrams/cdpp/ma-text.js';
import { writeCellSpace } from '../../../formats/diagrams/cdpp/write-cells.js';
import { resolveFile, stemOf } from '../../../formats/diagrams/paths.js';
import type { Client } from '../../../server/shared/client.js';
import type { TextToSave } from '../../../server/shared/editor-protocol.js';
import { folderOf, readFiles } from '../folder.js';
import type { Format } from '../open-file.js';

/** The first line of a file of values that the editor has written, and so may overwrite. */
const OWN_VALUES = '% Painted in the warpdevs workbench, which writes this file anew with each save.\n';
const VALUES_FILE = /initial(?:cells|map)value\s*:\s*(\S+)/g;
const MAX_WATCHED = 100;

/** The cell spaces of a `.ma` file. Saving changes only the keys and rules that were edited. */
export const CELL_SPACES: Format<readonly CellSpace[]> = {
  isWhole: false,
  namedIn: (text, name) =>
    Array.from(blankComments(text).matchAll(VALUES_FILE), ({ 0: whole, 1: file, index }) =>
      resolveFile(name, text.slice(index + whole.length - file.length, index + whole.length)),
    ).slice(0, MAX_WATCHED),
  load: (_, name, client) => client.call('POST', 'editor/spaces', { name }),
  async store(spaces, base, name, client, isCopy = false) {
    // The trial text is like the new text, but names no file of values that is yet to be written.
    let text = base.text;
    let trial = base.text;
    const extraFiles: TextToSave[] = [];
    for (const edited of spaces) {
      const found = base.value.find((each) => each.name === edited.name);
      if (found === undefined) {
        throw new Error(`The file on disk has no cell space ${JSON.stringify(edited.name)} any more`);
      }
      // A copy must not share a file of values with its original.
      const saved = isCopy && blankComments(text).search(VALUES_FILE) >= 0 ? { ...found, painted: [] } : found;
      if (saved === edited) continue;
      const target = await placeForValues(client, name, edited.name, text);
      const { text: written, values } = writeCellSpace(text, saved, edited, target.name.slice(folderOf(name).length));
      text = written;
      trial =
        values === undefined
          ? writeCellSpace(trial, saved, edited, '').text
          : writeCellSpace(trial, { ...saved, initialValue: [] }, { ...edited, painted: [] }, '').text;
      if (values !== undefined) extraFiles.push({ ...target, text: OWN_VALUES + values });
    }
    if (text !== base.text) await checkThatItOpens(client, name, trial);
    return { text, extraFiles };
  },
};

/**
 * An edit can make a file invalid, as when a new shape leaves out a linked cell. The editor could not open it again.
 */
async function checkThatItOpens(client: Client, name: string, text: string): Promise<void> {
  await client.call('POST', 'editor/trial', { name, text }).catch((cause: unknown) => {
    throw new Error(`It is not saved, since it could not be opened again.\n${messageOf(cause)}`, { cause });
  });
}

/**
 * Chooses the file for a space's painted values. It never picks one that the user wrote, or that this model does not
 * name.
 */
async function placeForValues(
  client: Client,
  model: string,
  space: string,
  modelText: string,
): Promise<Omit<TextToSave, 'text'>> {
  const stem = `${stemOf(model)}-${space}`.replace(/[^\w-]/g, '_');
  for (let count = 1; ; count++) {
    const file = `${stem}${count === 1 ? '' : count}.val`;
    const [{ name, version, text }] = await readFiles(client, [{ name: folderOf(model) + file }]);
    if (version === undefined || (text?.startsWith(OWN_VALUES) && modelText.includes(file))) return { name, version };
  }
}
