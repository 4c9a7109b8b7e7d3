import { range } from '../../../native-free/columns.js';
import type { ActivityTotals, Measure } from '../../core/kernel/activity/totals.js';
import type { Definition } from '../../core/modelling/definition.js';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import type { Origin } from '../../core/checkpoints/identity.js';
import { checkCount } from '../../simulation/options/checks.js';
import type { Sync } from '../../simulation/options/protocols.js';
import { checkValues, withDefaults, type Settings } from '../../simulation/options/settings.js';
import { checkWorkerOptions, settingsByWorker, type ClusterOptions } from '../options.js';
import { measureByTrial } from '../sync/trial.js';
import type { Platform } from '../sync/worker-protocol.js';
import { createSharedMemory } from '../transport/shared-memory.js';
import { WorkerPartition } from '../workers/worker-partition.js';
import { seededCosts } from './cost-model.js';
import { VirtualDriver } from './virtual-driver.js';

/** Every pair of workers has a ring buffer. */
const MOST_WORKERS = 256;
/** The default size of all ring buffers to one worker together. */
const RING_BYTES_PER_WORKER = 1 << 17;

/** The one partition of a virtual cluster. It runs all the workers, on the calling thread. */
export class VirtualPartition extends WorkerPartition {
  constructor(
    model: Definition,
    private options: ClusterOptions,
    origin: Origin | undefined,
  ) {
    const settings = checkedSettings(options);
    super(new Hierarchy(model), settings, origin, options, range(0, settings.length));
    let measured: ActivityTotals | undefined;
    if (options.allocator === 'dynamic') {
      // What the trial changes in the parameters is undone when the run starts.
      this.parameters.restart(false);
      measured = measureByTrial(this.flat, settings[0], settings[0].measure ?? measureOfTime(options));
    }
    this.setAllocation(this.allocate(measured));
  }

  get sync(): Sync {
    return syncOf(this.options);
  }

  /** For the next `start`. If the options are wrong, nothing changes. */
  changeOptions(changes: ClusterOptions): void {
    const options = { ...this.options, ...changes };
    this.settings = checkedSettings(options);
    this.options = options;
  }

  protected createPlatform(): Platform {
    const workers = this.settings.length;
    const { clusterSeed, measuredCosts, ringBytes } = withDefaults(this.options);
    const bytes = ringBytes ?? RING_BYTES_PER_WORKER >> Math.ceil(Math.log2(workers));
    return {
      sharedMemory: () => ({ memory: createSharedMemory(workers, 1), thread: 0, timer: measuredCosts }),
      createDriver: () => new VirtualDriver(workers, bytes, measuredCosts ?? seededCosts(clusterSeed, workers)),
    };
  }
}

function syncOf({ measuredCosts }: ClusterOptions): Sync {
  return measuredCosts?.sync ?? 'optimistic';
}

/** A seeded cluster must repeat exactly, so it counts transitions in place of timing them. */
function measureOfTime({ measuredCosts }: ClusterOptions): Measure {
  return measuredCosts === undefined ? 'count' : 'time';
}

function checkedSettings(options: ClusterOptions): Settings[] {
  const { workers = 2 } = options;
  checkCount('workers', workers, MOST_WORKERS);
  checkValues(options, 'virtual');
  checkWorkerOptions(options, workers);
  return settingsByWorker(options, workers, syncOf(options)).map((settings) =>
    settings.measure === 'time' ? { ...settings, measure: measureOfTime(options) } : settings,
  );
}
