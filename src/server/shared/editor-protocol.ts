// The messages between the editor and the server. A name is a path within the served folder, with forward slashes.
import type { CellSpace } from '../../formats/diagrams/cdpp/cell-space.js';
import type { Recording } from '../../formats/diagrams/recording.js';
import { z } from '../../vendor/zod.js';
import type { ModelDescription } from './protocol.js';

const name = z.string().max(4096);
/** The version of the file that the sender has. Without one, the sender believes that the file does not exist. */
const version = z.string().optional();

export const readRequest = z.strictObject({ files: z.array(z.strictObject({ name, version })).max(2000) });
export const saveRequest = z.strictObject({
  files: z.array(z.strictObject({ name, version, text: z.string() })).max(100),
});
export const trialRequest = z.strictObject({ name, text: z.string() });
export const produceRequest = z.strictObject({
  name,
  /** The file to convert the diagram or model to. Without a target, the diagram's code is generated. */
  target: name.optional(),
  isForced: z.boolean(),
});

export type TextToSave = z.infer<typeof saveRequest>['files'][0];

/**
 * A file as it was read. A missing file has no version, and a version that the client has already comes without its
 * text.
 */
export interface StoredText {
  readonly name: string;
  readonly version?: string;
  readonly text?: string;
  /** Why the file cannot be read. */
  readonly error?: string;
}

/** The result of generating code or converting a file. */
export interface Produced {
  readonly written: readonly string[];
  /** The files whose content would be lost. If there are any, nothing was written. */
  readonly inTheWay: readonly string[];
  readonly warnings: readonly string[];
}

export interface ExportedModel extends Recording {
  readonly export: string;
}

/** Texts that are yet to be written, by absolute path. */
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
  /** A trial has no result. It fails if a `.ma` file with the given text could not be opened. */
  readonly trial: null;
  readonly generate: GeneratedFiles;
  readonly convert: GeneratedFiles;
}
