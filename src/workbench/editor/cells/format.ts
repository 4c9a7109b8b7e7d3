import type { CellSpace } from '../../../diagrams/cdpp/cell-space.js';
import { writeCellSpace } from '../../../diagrams/cdpp/write-cells.js';
import { stemOf } from '../../../diagrams/paths.js';
import type { Client } from '../../../server/client.js';
import type { TextToSave } from '../../../server/editing/protocol.js';
import { folderOf } from '../file-bar.js';
import { readFiles } from '../folder.js';
import type { Format } from '../open-file.js';

/** Starts a file of values that the editor may write again. */
const OWN_VALUES = '% Painted in the warpdevs workbench, which writes this file anew with each save.\n';

/** The cell spaces of a `.ma` file. Saving changes only the keys and rules that were edited. */
export const CELL_SPACES: Format<readonly CellSpace[]> = {
  isWhole: false,
  load: (_, name, client) => client.call('POST', 'editor/spaces', { name }),
  async store(spaces, base, name, client) {
    let { text } = base;
    const companions: TextToSave[] = [];
    for (const edited of spaces) {
      const saved = base.value.find((each) => each.name === edited.name);
      if (saved === undefined) {
        throw new Error(`The file on disk has no cell space ${JSON.stringify(edited.name)} any more`);
      }
      if (saved === edited) continue;
      const target = await placeForValues(client, name, edited.name, text);
      const rewritten = writeCellSpace(text, saved, edited, target.name.slice(folderOf(name).length));
      text = rewritten.text;
      if (rewritten.values !== undefined) companions.push({ ...target, text: OWN_VALUES + rewritten.values });
    }
    return { text, companions };
  },
};

/** A file that the user has written, or that this model does not name, is never replaced. */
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
