// The module that each worker thread of a parallel run starts with.
import { serveCalls } from '../../parallel/workers/thread-main.js';
import { fileLoader } from './file-loader.js';

export default serveCalls(fileLoader);
