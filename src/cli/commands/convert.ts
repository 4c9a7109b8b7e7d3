import { UsageError } from '../../core/errors.js';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { ENDING, isDiagramFile } from '../../formats/diagrams/paths.js';
import { exportMa, importMa } from '../../formats/loader/diagrams/conversion.js';
import { portablePath } from '../../formats/loader/diagrams/diagram-set.js';
import { locateFile } from '../../formats/loader/import-file.js';
import { defineCommand, flag, type FlagValues } from '../options/flags.js';
import { CDPP_FLAGS } from '../options/model.js';
import { writeFiles } from '../output/new-files.js';
import { warn } from '../output/results.js';

const FLAGS = {
  out: flag.text('<file>', '(default: beside it, with the other ending)'),
  classes: CDPP_FLAGS.classes,
  force: flag.switch('overwrite files that exist'),
};

export default defineCommand(['<file>', 'a .ddml.json or .ma file'], FLAGS, convert);

async function convert(file: string, { out, classes, force = false }: FlagValues<typeof FLAGS>): Promise<void> {
  const isImport = isCdppModel(file);
  if (!isImport && !isDiagramFile(file)) throw new UsageError(`"convert" takes a .ma or a ${ENDING} file, not ${file}`);
  if (!isImport && classes !== undefined) throw new UsageError('--classes is for .ma files');
  const path = portablePath(locateFile(file, 'model'));
  const ending = isImport ? ENDING : '.ma';
  const target = portablePath(out ?? path.replace(/\.(ma|ddml\.json)$/i, ending));
  if (!target.toLowerCase().endsWith(ending)) throw new UsageError(`--out must end in ${ending}, unlike ${out}`);
  const classesPath = classes === undefined ? undefined : portablePath(locateFile(classes, 'class'));
  const { files, warnings } = isImport ? await importMa(path, target, classesPath) : exportMa(path, target);
  warn(warnings);
  await writeFiles(files, { model: path, flags: { classes } }, { force, refusal: 'these exist' });
}
