import { createHash } from 'node:crypto';
import { shownName } from '../cdpp/files.js';
import { typescriptOf } from '../diagrams/code/typescript.js';
import { quoted } from '../diagrams/language/spelling.js';
import { ENDING, relativeFile, stemOf } from '../diagrams/paths.js';
import { UsageError } from '../model/errors.js';
import { portablePath, type DiagramSet } from './diagram-set.js';

const STAMP = /^(\/\/ Generated from .*\n)\/\/ Edit it freely: .* \(([\da-f]{16})\)\.\n/;

/** By path: a TypeScript file for each diagram, beside it or else in `folder`. */
export async function generateCode({ project, paths }: DiagramSet, folder?: string): Promise<Map<string, string>> {
  const targetOf = (path: string): string =>
    folder === undefined ? `${path.slice(0, -ENDING.length)}.ts` : portablePath(`${folder}/${stemOf(path)}.ts`);
  const files = new Map<string, string>();
  for (const path of paths) {
    const target = targetOf(path);
    if (files.has(target)) throw new UsageError(`Two diagrams would both become ${shownName(target)}. Leave out --out`);
    const origin = `// Generated from ${quoted(relativeFile(target, path))}.\n`;
    const code = await typescriptOf(project, path, targetOf);
    const stamp = `// Edit it freely: "warpdevs generate" replaces it only while it has this checksum (${checksum(origin + code)}).\n`;
    files.set(target, origin + stamp + code);
  }
  return files;
}

/** Whether `existing` is just as it was generated, from the same diagram as `fresh`. */
export function isUnedited(existing: string, fresh: string): boolean {
  // A checkout on another system may change the line ends.
  const text = existing.replaceAll('\r\n', '\n');
  const [heading, origin, sum] = STAMP.exec(text) ?? [];
  if (heading === undefined || !fresh.startsWith(origin)) return false;
  return sum === checksum(origin + text.slice(heading.length));
}

function checksum(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}
