// The entry point `warpdevs/files`: checkpoints, interrupts and traces in files, which need Node.
export { checkpointFolder } from './checkpoint-folder.js';
export { interruptFile } from './interrupt-file.js';
export { traceFile } from './trace-file.js';
