import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';

/** The text of a file in UTF-8 or UTF-16, as editors save them. Any other encoding is refused, not guessed. */
export function decodeSource(bytes: Buffer, path: string): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  if (isUtf8(bytes) && !bytes.subarray(0, 2).includes(0)) return new TextDecoder().decode(bytes);
  const lines = bytes.toString('latin1').split('\n');
  const line =
    1 +
    Math.max(
      0,
      lines.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))),
    );
  throw new Error(`${path}:${line}: this is not UTF-8 text; save the file as UTF-8`);
}

/** Guesses the encoding from the byte-order mark, or else from where the first character has its zero byte. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

export function readSource(path: string): string {
  return decodeSource(readFileSync(path), path);
}

export function isFile(path: string | URL): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() === true;
  } catch {
    return false;
  }
}

export function isTypeScript(path: string): boolean {
  return /\.([cm]?ts|tsx)$/i.test(path);
}

/** A .js file that imports or exports is a module, whatever the nearest package.json says. */
export function hasModuleSyntax(text: string): boolean {
  return /^\s*(export\s|import\s*[\w{*'"])/m.test(text);
}
