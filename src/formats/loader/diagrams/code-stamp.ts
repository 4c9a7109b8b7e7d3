// The heading of a generated file. Its checksum shows whether the file has been edited since.
import { createHash } from 'node:crypto';

const STAMP = /^(\/\/ Generated from .*\n)\/\/ Edit it freely: .* \(([\da-f]{16})\)\.\n/;

/** Puts the heading on `code`. `source` is the name of its diagram, in quotes. */
export function stamped(source: string, code: string): string {
  const origin = `// Generated from ${source}.\n`;
  return `${origin}// Edit it freely: "warpdevs generate" replaces it only while it has this checksum (${checksum(origin + code)}).\n${code}`;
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
