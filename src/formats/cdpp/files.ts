// Finds and reads CD++ files. Many were written on Windows, with its paths, encodings and line ends.
import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf, ModelError } from '../../core/errors.js';
import { encodingOf } from '../../files/reading/source-text.js';
import { shownName } from '../../files/shown-name.js';
import type { SourceFile } from './text/source.js';

export const MOST_FILE_BYTES = 400_000_000;

export function isCdppModel(path: string): boolean {
  return /\.ma$/i.test(path);
}

/** Finds a file as Windows would: in any letter case, and with either kind of slash. */
export function findFile(name: string, folder = '.'): string | undefined {
  const path = [resolve(folder, name), resolve(folder, name.replaceAll('\\', '/'))].map(matchCase).find(isFile);
  // A model may give a path on its author's machine, so the file's bare name is also tried beside the model.
  return (
    path ?? (folder === '.' ? undefined : [matchCase(resolve(folder, name.replace(/^.*[\\/]/s, '')))].find(isFile))
  );
}

/**
 * Reads a text file. A byte order mark decides the encoding, and a file that is not valid UTF-8 is taken as Latin-1.
 */
export function readSource(name: string, folder = '.', mostBytes = MOST_FILE_BYTES): SourceFile {
  const path = findFile(name, folder);
  if (path === undefined) throw new ModelError(`there is no file ${JSON.stringify(name)} in ${resolve(folder)}`);
  if (statSync(path).size > mostBytes) {
    throw new ModelError(`${path} is larger than ${mostBytes} bytes, which is the limit`);
  }
  let bytes;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new ModelError(`cannot read ${path}: ${messageOf(error)}`);
  }
  const encoding = encodingOf(bytes);
  const text =
    encoding === 'utf-8' && !isUtf8(bytes)
      ? bytes.toString('latin1').replace(/^ï»¿/, '')
      : new TextDecoder(encoding).decode(bytes);
  return sourceFileOf(path, text);
}

/** Normalises the line ends of a text, and blanks NUL and the Ctrl-Z with which old editors end a file. */
export function sourceFileOf(path: string, text: string): SourceFile {
  return { name: shownName(path), text: text.replace(/\r\n?/g, '\n').replaceAll('\x1a', ' ').replaceAll('\0', ' ') };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Corrects the letter case of each part of a path to that of an existing file or folder. */
function matchCase(path: string): string {
  if (path === dirname(path) || path.length > 4096 || isFile(path)) return path;
  const folder = matchCase(dirname(path));
  const name = basename(path);
  const simple = (text: string): string => text.normalize().toLowerCase();
  try {
    const names = readdirSync(folder).sort();
    return join(folder, names.includes(name) ? name : (names.find((other) => simple(other) === simple(name)) ?? name));
  } catch {
    return join(folder, name);
  }
}
