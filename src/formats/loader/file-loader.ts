import type { FileLoader } from '../../parallel/file-loader.js';
import { isCdppModel } from '../cdpp/files.js';
import { importFile, locateFile } from './import-file.js';
import { ModelFile } from './model-file.js';
import { loadPlugIns, locatePlugIns } from './plug-ins.js';

/** Gives the parallel engine the formats that it can run, without its knowing them. */
export const fileLoader: FileLoader = {
  threadEntry: new URL('./worker-thread.js', import.meta.url),
  locateModel: (file) => locateFile(file, 'model'),
  loadModel: (path, params) => ModelFile.load(path, params),
  registerClasses: async (path) => void (isCdppModel(path) || (await importFile(path))),
  locatePlugIns,
  loadPlugIns,
  createBundle: async () => new (await import('./dependencies/file-bundle.js')).FileBundle(),
};
