// Identifies the build of warpdevs and the version of Node. The processes of a cluster must agree in both.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { endianness } from 'node:os';
import { sep } from 'node:path';
import { mathFingerprint } from '../../native-free/math-fingerprint.js';
import { OWN_FILES, packageVersion } from '../files/own-files.js';

let version: string | undefined;

/**
 * The fingerprint of `Math`. It is taken before any model is loaded, since a model that changes `Math` does so on the
 * worker processes too.
 */
export const OWN_MATH = mathFingerprint();
const MATH_HASH = createHash('sha256').update(JSON.stringify(OWN_MATH)).digest('hex').slice(0, 16);

/**
 * A text that two processes must share in order to compute the same results. A worker process ignores work with
 * another.
 */
export function ownSignature(): string {
  return `${ownVersion()}, Math ${MATH_HASH}`;
}

/**
 * The version of warpdevs, a hash of its built code, and the major version of Node. Node is included because its major
 * versions may differ in more than `Math`.
 */
export function ownVersion(): string {
  if (version !== undefined) return version;
  const hash = createHash('sha256');
  const names = readdirSync(OWN_FILES, { recursive: true, encoding: 'utf8' }).map((name) => name.replaceAll(sep, '/'));
  for (const name of names.filter((each) => /^(src|native-free)\/(?!workbench\/|vendor\/).*\.js$/.test(each)).sort()) {
    hash.update(readFileSync(OWN_FILES + name, 'latin1').replaceAll('\r', ''));
  }
  const node = `Node ${process.versions.node.split('.')[0]}${endianness() === 'BE' ? ', big-endian' : ''}`;
  return (version = `warpdevs ${packageVersion()} (build ${hash.digest('hex').slice(0, 8)}, ${node})`);
}
