export { checkpointFolder } from './checkpoint-folder.js';
export { interruptFile } from './interrupt-file.js';
export { traceFile } from './trace-file.js';
