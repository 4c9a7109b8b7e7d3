import type { Assignment } from '../session/messages.js';

/** How the process of a run or of a file task is started, and what it may use. */
export interface ProcessSettings {
  /** The URL of the module that piscina runs in the process. It calls `runThread`. */
  readonly thread: string;
  readonly memoryMegabytes: number;
  /** The longest time that building a model, or one of its steps, may take. */
  readonly stallSeconds: number;
}

/** The first message to a run's process. */
export interface StartMessage extends ProcessSettings {
  readonly assignment: Assignment;
}

export function uploadLimitMessage(megabytes: number): string {
  return `The upload is larger than ${megabytes} MB. The server's limit is --upload`;
}

export function memoryLimitMessage(megabytes: number): string {
  return `The run ran out of its ${megabytes} MB of memory. The server's limit is --memory`;
}
