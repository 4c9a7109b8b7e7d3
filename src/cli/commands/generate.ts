import { UsageError } from '../../core/errors.js';
import { isDiagramFile } from '../../formats/diagrams/paths.js';
import { isUnedited } from '../../formats/loader/diagrams/code-stamp.js';
import { generateCode } from '../../formats/loader/diagrams/diagram-code.js';
import { DiagramSet } from '../../formats/loader/diagrams/diagram-set.js';
import { locateFile } from '../../formats/loader/import-file.js';
import { defineCommand, flag, type FlagValues } from '../options/flags.js';
import { writeFiles } from '../output/new-files.js';

const FLAGS = {
  out: flag.text('<folder>', '(default: beside each diagram)'),
  force: flag.switch('overwrite files that were edited'),
};

export default defineCommand(['<diagram>', 'a .ddml.json file'], FLAGS, generate);

async function generate(file: string, { out, force = false }: FlagValues<typeof FLAGS>): Promise<void> {
  if (!isDiagramFile(file)) throw new UsageError(`"generate" takes a .ddml.json file, not ${file}`);
  const model = locateFile(file, 'model');
  const files = await generateCode(new DiagramSet(model).throwErrors(), out);
  const refusal = 'these were edited, or not generated from these diagrams';
  await writeFiles(files, { model }, { force, refusal, isEarlierOutput: isUnedited });
}
