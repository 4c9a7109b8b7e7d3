import { UsageError } from '../../core/errors.js';
import type { OutputCount } from '../../core/kernel/checks/message-overflow.js';
import { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import type { Definition } from '../../core/modelling/definition.js';
import { findUnknownOption } from '../../core/names.js';
import { silently } from '../../files/writing/printing.js';
import type { Origin } from '../../simulation/checkpoints/identity.js';
import {
  demand,
  OPTION_NAMES,
  readOptions,
  type EngineOptions,
  type Settings,
} from '../../simulation/options/types.js';
import { LocalPartition } from '../../simulation/partition/local-partition.js';
import type { Start } from '../../simulation/partition/partition.js';
import {
  checkCount,
  checkOptimisticOptions,
  historyOf,
  OPTIMISTIC_NAMES,
  refuseDynamicStructure,
  refuseRollbackCheck,
  schedulersOf,
  type OptimisticOptions,
} from '../api/options.js';
import { checkPlacement, PLACEMENT_NAMES, watchesActivity, type PlacementOptions } from '../placement/options.js';
import { Lockstep } from '../sync/lockstep/lockstep.js';
import { measureByTrial } from '../sync/trial.js';
import { createSharedMemory } from '../transport/shared-memory.js';
import { Blocks } from '../workers/blocks.js';
import { Placement } from '../workers/worker-partition.js';
import { seededCosts } from './cost-model.js';
import type { MeasuredCosts } from './measured-costs.js';
import { VirtualTimeWarp } from './virtual-driver.js';

/** Every pair of workers has a ring. */
const MOST_WORKERS = 256;
const MOST_RING_BYTES = 1 << 20;
/** The default for all rings to one worker together. */
const RING_BYTES_PER_WORKER = 1 << 17;

type SchedulerChoice = EngineOptions['scheduler'];

export interface ClusterSetup
  extends Omit<EngineOptions, 'scheduler' | 'checkRollback'>, OptimisticOptions, PlacementOptions {
  /** The default is 2. */
  readonly workers?: number;
  /** For the workers' speeds, their stalls and the delays between them. The default is 1. */
  readonly clusterSeed?: number;
  /** The size of each ring: a power of two, from 8. */
  readonly ringBytes?: number;
  /** For all workers, or a list with one for each. */
  readonly scheduler?: SchedulerChoice | readonly SchedulerChoice[];
  /** @internal In place of the seeded delays. */
  readonly stopwatch?: MeasuredCosts;
}

export const CLUSTER_NAMES = [
  ...OPTION_NAMES,
  ...OPTIMISTIC_NAMES,
  ...PLACEMENT_NAMES,
  'workers',
  'clusterSeed',
  'ringBytes',
  'stopwatch',
];

export class VirtualPartition extends LocalPartition<ClusterSetup> {
  readonly placement: Placement;
  private readonly flat: FlatNetwork;

  constructor(model: Definition, setup: ClusterSetup, origin: Origin | undefined) {
    super(model, setup, settingsOf, origin);
    this.checkSettings();
    this.flat = new FlatNetwork(this.hierarchy, this.settings[0].copy);
    const [settings] = this.settings;
    // What a trial changes in them is undone when the run starts.
    if (setup.allocator === 'dynamic') this.parameters.restart(false);
    const book =
      setup.allocator === 'dynamic'
        ? measureByTrial(this.flat, settings, settings.measure ?? (setup.stopwatch === undefined ? 'count' : 'time'))
        : undefined;
    this.placement = new Placement(this.flat, this.settings.length, setup);
    this.placement.settle(this.placement.allocate(book));
  }

  override countOutputs(time: number): OutputCount[] {
    return silently(() => super.countOutputs(time));
  }

  protected checkSettings(): void {
    refuseDynamicStructure(this.hierarchy);
  }

  protected createProtocol(start: Start): VirtualTimeWarp | Lockstep {
    const book = this.bookFor(start, this.flat);
    const settings = this.settings.map((each) => ({ ...each, activityTotals: book }));
    const workers = settings.length;
    const { clusterSeed = 1, ringBytes = RING_BYTES_PER_WORKER >> Math.ceil(Math.log2(workers)) } = this.options;
    const { flat: network } = this;
    const { stopwatch } = this.options;
    return this.placement.begin(start, (owners) => {
      if (stopwatch?.sync !== 'lockstep') {
        return new VirtualTimeWarp(
          network,
          owners,
          settings,
          ringBytes,
          stopwatch ?? seededCosts(clusterSeed, workers),
        );
      }
      const optionsOf = (worker: number): Settings => ({ ...settings[worker], history: undefined });
      const share = { network, owners, thread: 0, shares: new Blocks(workers, 1), optionsOf };
      return new Lockstep(share, createSharedMemory(workers, 1), stopwatch);
    });
  }
}

function settingsOf(setup: ClusterSetup): Settings[] {
  const mistake = findUnknownOption(setup, CLUSTER_NAMES);
  if (mistake !== undefined) throw new UsageError(`Options: ${mistake}`);
  const {
    workers = 2,
    clusterSeed = 1,
    ringBytes = MOST_RING_BYTES,
    scheduler,
    memoize,
    historyLimit,
    allocator,
    relocator,
    activityView,
    stopwatch,
    ...rest
  } = setup;
  checkCount('workers', workers, MOST_WORKERS);
  const isRingSize = ringBytes >= 8 && ringBytes <= MOST_RING_BYTES && Number.isInteger(Math.log2(ringBytes));
  demand(isRingSize, 'ringBytes', `a power of two from 8 to ${MOST_RING_BYTES}`, ringBytes);
  demand(Number.isSafeInteger(clusterSeed), 'clusterSeed', 'a whole number', clusterSeed);
  checkOptimisticOptions(setup);
  refuseRollbackCheck(rest);
  checkPlacement({ allocator, relocator, activityView });
  if (watchesActivity(relocator)) rest.activity ??= 'time';
  return schedulersOf(scheduler, workers)
    .map((each) => readOptions({ ...rest, scheduler: each }))
    .map((each) => ({
      ...each,
      measure: each.measure === 'time' && stopwatch === undefined ? 'count' : each.measure,
      history: historyOf(each, { memoize, historyLimit }, workers),
    }));
}
