// What the editor and the server tell each other. Names are paths within the folder, with "/".
import { z } from 'zod';
import type { CellSpace } from '../../formats/diagrams/cdpp/cell-space.js';
import type { Recording } from '../../formats/diagrams/recording.js';
import type { ModelDescription } from './protocol.js';

const name = z.string().max(4096);
/** Of the file that the sender knows. Without one, it knows of no such file. */
const version = z.string().optional();

export const readRequest = z.strictObject({ files: z.array(z.strictObject({ name, version })).max(2000) });
export const saveRequest = z.strictObject({
  files: z.array(z.strictObject({ name, version, text: z.string() })).max(100),
});
export const trialRequest = z.strictObject({ name, text: z.string() });
export const produceRequest = z.strictObject({
  name,
  /** The file to convert it to. Without one, its code is generated. */
  target: name.optional(),
  isForced: z.boolean(),
});

export type TextToSave = z.infer<typeof saveRequest>['files'][0];

/** A file that is not there has no version. One that the asker knows already comes without its text. */
export interface StoredText {
  readonly name: string;
  readonly version?: string;
  readonly text?: string;
  /** Why it cannot be read. */
  readonly error?: string;
}

export interface Produced {
  readonly written: readonly string[];
  /** If there are any, nothing was written, since these would be lost. */
  readonly inTheWay: readonly string[];
  readonly warnings: readonly string[];
}

export interface ExportedModel extends Recording {
  readonly export: string;
}

/** Texts by absolute path, not yet written. */
interface GeneratedFiles {
  readonly files: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}

/** Work on a user's file that may run its code or take much memory, and so gets a process of its own. */
export type FileTask =
  | { readonly kind: 'description' | 'exports' | 'spaces' | 'generate' }
  | { readonly kind: 'convert'; readonly target: string }
  | { readonly kind: 'trial'; readonly text: string };

export interface FileTaskResults {
  readonly description: ModelDescription;
  readonly exports: readonly ExportedModel[];
  readonly spaces: readonly CellSpace[];
  /** It fails if a `.ma` file with that text could not be opened. */
  readonly trial: null;
  readonly generate: GeneratedFiles;
  readonly convert: GeneratedFiles;
}
