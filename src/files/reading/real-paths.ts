import { lstatSync, realpathSync } from 'node:fs';
import { join, parse, resolve, sep } from 'node:path';

/**
 * Returns the real path of a file, and the symbolic links that lead there. Neither end of a link passes through another
 * link.
 */
export function followLinks(path: string): { real: string; links: [from: string, to: string][] } {
  const whole = resolve(path);
  const links: [from: string, to: string][] = [];
  let real = parse(whole).root;
  for (const part of whole.slice(real.length).split(sep)) {
    real = join(real, part);
    if (lstatSync(real).isSymbolicLink()) links.push([real, (real = realpathSync(real))]);
  }
  return { real, links };
}
