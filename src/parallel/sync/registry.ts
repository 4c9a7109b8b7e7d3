import type { Sync } from '../../simulation/options/protocols.js';
import { Lockstep } from './lockstep/lockstep.js';
import { TimeWarp } from './time-warp/time-warp.js';
import type { ProtocolSetup, WorkerProtocol } from './worker-protocol.js';

/** The code of each protocol in `simulation/options/protocols.ts`. The compiler demands an entry for each. */
export const PROTOCOL_CLASSES: Record<Sync, new (setup: ProtocolSetup) => WorkerProtocol> = {
  optimistic: TimeWarp,
  lockstep: Lockstep,
};
