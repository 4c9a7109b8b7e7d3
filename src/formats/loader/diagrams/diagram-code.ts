import { UsageError } from '../../../core/errors.js';
import { shownName } from '../../../files/shown-name.js';
import { typescriptOf } from '../../diagrams/code/typescript.js';
import { quoted } from '../../diagrams/language/spelling.js';
import { ENDING, relativeFile, stemOf } from '../../diagrams/paths.js';
import { stamped } from './code-stamp.js';
import { portablePath, type DiagramSet } from './diagram-set.js';

/**
 * Returns the text of a TypeScript file for each diagram, by path. The files lie in `folder`, or else beside the
 * diagrams.
 */
export async function generateCode({ project, paths }: DiagramSet, folder?: string): Promise<Map<string, string>> {
  const targetOf = (path: string): string =>
    folder === undefined ? `${path.slice(0, -ENDING.length)}.ts` : portablePath(`${folder}/${stemOf(path)}.ts`);
  const files = new Map<string, string>();
  for (const path of paths) {
    const target = targetOf(path);
    if (files.has(target)) throw new UsageError(`Two diagrams would both become ${shownName(target)}. Leave out --out`);
    files.set(target, stamped(quoted(relativeFile(target, path)), await typescriptOf(project, path, targetOf)));
  }
  return files;
}
