// The synchronization protocols that `sync` can name. Flags, checks, the workbench's form and speedup curves all read
// this list. The code of each is in `parallel/sync/registry.ts`, so that reading the list does not load the engine.

export interface ProtocolTraits {
  /** Its name at the start of a sentence. */
  readonly title: string;
  /** Whether its workers speculate. Their kernels then keep an undo log, and the options for rollbacks apply. */
  readonly rollsBack: boolean;
  /** Whether its threads must be in one process, which rules out a cluster. */
  readonly needsSharedMemory: boolean;
}

export const PROTOCOLS = {
  optimistic: { title: 'Time Warp', rollsBack: true, needsSharedMemory: false },
  lockstep: { title: 'Lockstep', rollsBack: false, needsSharedMemory: true },
} satisfies Record<string, ProtocolTraits>;

/** How workers keep their steps in order: `optimistic` is Time Warp, and in `lockstep` all run each step together. */
export type Sync = keyof typeof PROTOCOLS;

export const PROTOCOL_NAMES = Object.keys(PROTOCOLS) as Sync[];
