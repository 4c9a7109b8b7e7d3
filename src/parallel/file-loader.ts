// Code cannot cross threads, so each thread of a parallel run loads the model from its file. The engine knows no
// format of file. It is handed a loader with this interface, which `formats/loader/file-loader.ts` implements.
import type { StopConditions } from '../core/kernel/observing/events.js';
import type { Definition } from '../core/modelling/definition.js';
import type { Params } from '../core/modelling/port-list.js';
import type { States } from '../simulation/api/states.js';
import type { Origin } from '../core/checkpoints/identity.js';
import type { WorkerOptions } from './options.js';

export interface FileLoader {
  /** A module whose default export is `serveCalls` with this loader. Worker threads start with it. */
  readonly threadEntry: URL;
  /** The absolute path of a model file. It throws if there is no such file. */
  locateModel(file: string | URL): string;
  loadModel(path: string, params: Params): Promise<LoadedModel>;
  /** Runs a model file on this thread, so that instances of the classes that it registers can be decoded. */
  registerClasses(path: string): Promise<void>;
  /** Checks the options, and makes the paths of their files absolute. `loadPlugIns` then replaces those with code. */
  locatePlugIns<Options extends object>(options: Options): Options;
  loadPlugIns(options: object): Promise<WorkerOptions>;
  createBundle(): Promise<OutgoingFiles>;
}

export interface LoadedModel {
  /** The given parameters over the file's defaults. */
  readonly params: Params;
  readonly until: number | undefined;
  readonly warnings: readonly string[];
  readonly origin: Origin;
  readonly hasSummary: boolean;
  readonly hasStopCondition: boolean;
  build(): Definition;
  summarize(run: States): unknown;
  stopConditions(exportName: string): StopConditions;
}

/** The content of a symbolic link is the name of its target. */
export type PackedFiles = readonly (readonly [name: string, content: Uint8Array | string])[];

/** Collects the files that a run on a cluster needs. Each has a name within the bundle, in place of its path. */
export interface OutgoingFiles {
  /** All that `pack` has read so far. */
  readonly files: PackedFiles;
  nameOf(path: string): string;
  withNames<Options extends object>(options: Options): Options;
  namesOfParams(model: string, params: Params): Record<string, string>;
  pack(): Promise<void>;
}

/** Keeps those files on a machine of the cluster, and turns their names into paths again. */
export interface IncomingFiles {
  store(files: PackedFiles): void;
  pathOf(name: string): string;
  withPaths<Options extends object>(options: Options): Options;
  pathsOfParams(names: Readonly<Record<string, string>>): Record<string, string>;
  /** Rewrites the paths in a message to those that the user knows. */
  restorePaths(text: string): string;
  empty(): void;
}
