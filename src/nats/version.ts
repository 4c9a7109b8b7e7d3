import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { endianness } from 'node:os';
import { sep } from 'node:path';
import { mathFingerprint } from '../../native-free/math-fingerprint.js';
import { OWN_FILES, packageVersion } from '../files/own-files.js';

let version: string | undefined;

/** It is taken before a model is loaded, since a model that changes `Math` does so on the workers too. */
export const OWN_MATH = mathFingerprint();
const MATH_HASH = createHash('sha256').update(JSON.stringify(OWN_MATH)).digest('hex').slice(0, 16);

/** All that must be equal for processes to give one result. A worker takes no job that has another. */
export function ownSignature(): string {
  return `${ownVersion()}, Math ${MATH_HASH}`;
}

/** It names the major version of Node, since another may differ in more than `Math`. */
export function ownVersion(): string {
  if (version !== undefined) return version;
  const hash = createHash('sha256');
  const names = readdirSync(OWN_FILES, { recursive: true, encoding: 'utf8' }).map((name) => name.replaceAll(sep, '/'));
  for (const name of names.filter((each) => /^(src|native-free)\/(?!workbench\/).*\.js$/.test(each)).sort()) {
    hash.update(readFileSync(OWN_FILES + name, 'latin1').replaceAll('\r', ''));
  }
  const node = `Node ${process.versions.node.split('.')[0]}${endianness() === 'BE' ? ', big-endian' : ''}`;
  return (version = `warpdevs ${packageVersion()} (build ${hash.digest('hex').slice(0, 8)}, ${node})`);
}
