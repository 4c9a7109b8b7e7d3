import { open } from 'node:fs/promises';
import { messageOf } from '../../core/errors.js';
import { encodingOf } from '../../files/reading/source-text.js';
import { readPalette } from '../../formats/cdpp/logs/palette.js';
import { HttpError } from '../shared/http-error.js';
import type { ColourBand } from '../shared/protocol.js';

const MAX_BYTES = 64_000;
const MAX_BANDS = 256;

/** Reads a `.pal` file. Errors refer to it as `name`. */
export async function loadPalette(path: string, name: string): Promise<ColourBand[]> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(MAX_BYTES + 1)).finally(() => file.close());
  return parsePalette(buffer.subarray(0, bytesRead), name);
}

/** Parses the content of a `.pal` file, as any editor may have saved it. */
export function parsePalette(content: Uint8Array, name: string): ColourBand[] {
  if (content.length > MAX_BYTES) throw new HttpError(400, `${name} is over ${MAX_BYTES} bytes, so it is no palette`);
  const text = new TextDecoder(encodingOf(content)).decode(content).replace(/\r\n?/g, '\n').replaceAll('\x1a', ' ');
  let entries;
  try {
    entries = readPalette({ name, text });
  } catch (error) {
    throw new HttpError(400, messageOf(error));
  }
  if (entries.length > MAX_BANDS) throw new HttpError(400, `${name} has more than ${MAX_BANDS} colours`);
  return entries.map(({ low, high, colour }) => ({ low, high, colour: `#${Buffer.from(colour).toString('hex')}` }));
}
