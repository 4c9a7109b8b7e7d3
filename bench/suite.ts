import type { Contender } from './contenders.js';

export interface Settings {
  readonly rounds: number;
  readonly peers: readonly Contender[];
  /** The folder for the results. */
  readonly out: string;
}

/** Gives the text to print, and the data to keep. */
export type Suite = (settings: Settings) => { text: string; data: unknown } | Promise<{ text: string; data: unknown }>;
