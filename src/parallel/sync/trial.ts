// Short trial runs on one core. One picks the protocol: lockstep if steps are large or a state cannot be saved, and
// otherwise Time Warp. The other measures activity for the allocator `dynamic`. Neither can change a result.
import { range } from '../../../native-free/columns.js';
import { attempt } from '../../core/errors.js';
import { createActivityTotals, type ActivityTotals, type Measure } from '../../core/kernel/activity/totals.js';
import { StateFault } from '../../core/kernel/faults.js';
import { Kernel } from '../../core/kernel/kernel.js';
import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import { StateSaver } from '../../core/kernel/undo/state-saver.js';
import { SCHEDULERS } from '../../core/schedulers/catalogue.js';
import { silently } from '../../files/writing/printing.js';
import type { Settings } from '../../simulation/options/settings.js';
import type { ProtocolChoice } from '../report.js';
import { captureOf } from './time-warp/free-variables.js';

const FEWEST_STEPS = 8;
const MOST_STEPS = 256;
const ENOUGH_TRANSITIONS = 100_000;
const ENOUGH_MS = 100;
/** From this many transitions in a step, meeting twice costs less than saving and risking them all. */
const LARGE_STEP = 32;
const MODELS_TO_SAVE = 1000;
const MEASURING_MS = 300;
const MEASURED_TRANSITIONS_PER_MODEL = 10;
const SMALL_BATCH = 16;

export function chooseByTrial(network: FlatNetwork, settings: Settings): ProtocolChoice {
  const kernel = createTrialKernel(network, settings);
  const sizes: number[] = [];
  let total = 0;
  runTrial(kernel, 1, (size, elapsedMs) => {
    if (sizes.push(size) >= FEWEST_STEPS) total += size;
    return sizes.length < MOST_STEPS && total < ENOUGH_TRANSITIONS && elapsedMs < ENOUGH_MS;
  });
  const obstacle = findUnsavable(kernel, settings);
  if (obstacle !== undefined) return { sync: 'lockstep', syncReason: obstacle };
  // Many models start together and then drift apart, or the other way round.
  const later = sizes.slice(sizes.length >> 1);
  const mean = Math.round(later.reduce((sum, size) => sum + size, 0) / Math.max(1, later.length));
  return {
    sync: mean >= LARGE_STEP ? 'lockstep' : 'optimistic',
    syncReason: `a step had ${mean} transition${mean === 1 ? '' : 's'} on average in a short trial`,
  };
}

/** Measures the activity of the first part of a run. Only a trial that measures time depends on the clock. */
export function measureByTrial(network: FlatNetwork, settings: Settings, measure: Measure): ActivityTotals {
  const activityTotals = createActivityTotals(network, measure);
  let left = ENOUGH_TRANSITIONS + MEASURED_TRANSITIONS_PER_MODEL * network.modelCount;
  const goesOn = (done: number, ms: number): boolean => (left -= done) > 0 && (measure !== 'time' || ms < MEASURING_MS);
  runTrial(createTrialKernel(network, { ...settings, activityTotals }), SMALL_BATCH, goesOn);
  return activityTotals;
}

function createTrialKernel(network: FlatNetwork, settings: Settings): Kernel {
  const options = { ...settings, startQueue: SCHEDULERS.polymorphic.start, history: undefined };
  return new Kernel(network, range(0, network.modelCount), options);
}

/** Runs batches of about that many transitions for as long as `goesOn` says, and drops what the models print. */
function runTrial({ stepper, models }: Kernel, batch: number, goesOn: (done: number, ms: number) => boolean): void {
  const run = (): void => {
    stepper.initialize(models);
    const startedMs = performance.now();
    let done: number;
    do done = batch - stepper.runUntil(Infinity, batch);
    while (done > 0 && goesOn(done, performance.now() - startedMs));
  };
  // The real run reports any failure, if it gets that far.
  attempt(() => silently(run));
}

/** Says why Time Warp could not save some state. It tries the first model of each kind, and a sample of the others. */
function findUnsavable({ network, tables, state }: Kernel, { stateSaving }: Settings): string | undefined {
  const { kinds, kindOf, rowOf } = network.modelTable;
  // Lockstep is right whatever a closure does, so even a doubt decides for it.
  const onCode = (_model: number, _field: string, code: object): void => {
    if (captureOf(code) !== 'none') throw new TypeError('it holds a closure');
  };
  const rows = kinds.map(
    ({ definition }, kind) => new StateSaver(definition, tables[kind], state, rowOf, stateSaving, onCode),
  );
  const stride = Math.ceil(network.modelCount / MODELS_TO_SAVE);
  for (let model = 0; model < network.modelCount; model++) {
    try {
      if (model % stride === 0 || rowOf[model] === 0) rows[kindOf[model]].saveValues(model, { items: [], bytes: 0 });
    } catch (fault) {
      if (!(fault instanceof StateFault)) throw fault;
      return `the state of ${JSON.stringify(network.hierarchy.pathOf(model))} cannot be saved for a rollback`;
    }
  }
  return undefined;
}
