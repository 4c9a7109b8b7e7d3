import { isDiagramFile } from '../diagrams/paths.js';
import { isUnedited } from '../loading/code-stamp.js';
import { generateCode } from '../loading/diagram-code.js';
import { DiagramSet } from '../loading/diagram-set.js';
import { locateFile } from '../loading/import-file.js';
import { UsageError } from '../model/errors.js';
import { writeFiles } from './new-files.js';

export interface GenerateFlags {
  readonly out?: string;
  readonly force?: boolean;
}

export async function generateCommand(file: string, { out, force = false }: GenerateFlags): Promise<void> {
  if (!isDiagramFile(file)) throw new UsageError(`"generate" takes a .ddml.json file, not ${file}`);
  const model = locateFile(file, 'model');
  const files = await generateCode(new DiagramSet(model).throwErrors(), out);
  const refusal = 'these were edited, or not generated from these diagrams';
  await writeFiles(files, { model }, { force, refusal, isEarlierOutput: isUnedited });
}
