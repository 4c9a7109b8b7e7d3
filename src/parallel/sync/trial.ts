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

/** Runs the first steps on one core, to see which protocol suits the model. */
export function chooseByTrial(network: FlatNetwork, settings: Settings): ProtocolChoice {
  const startQueue = SCHEDULERS.polymorphic.start;
  const kernel = new Kernel(network, range(0, network.modelCount), { ...settings, startQueue });
  const sizes = measureSteps(kernel);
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

/**
 * Measures the activity of the first part of a run, on one core. Only a trial that measures time depends on the clock.
 */
export function measureByTrial(network: FlatNetwork, settings: Settings, measure: Measure): ActivityTotals {
  const activityTotals = createActivityTotals(network, measure);
  const { stepper, models } = new Kernel(network, range(0, network.modelCount), {
    ...settings,
    startQueue: SCHEDULERS.polymorphic.start,
    history: undefined,
    activityTotals: activityTotals,
  });
  const run = (): void => {
    stepper.initialize(models);
    const endMs = measure === 'time' ? performance.now() + MEASURING_MS : Infinity;
    let left = ENOUGH_TRANSITIONS + MEASURED_TRANSITIONS_PER_MODEL * models.length;
    for (let done = 1; done > 0 && left > 0 && performance.now() < endMs; left -= done) {
      done = SMALL_BATCH - stepper.advance(Infinity, SMALL_BATCH);
    }
  };
  // The real run reports any failure, if it gets that far.
  attempt(() => silently(run));
  return activityTotals;
}

function measureSteps({ stepper, models }: Kernel): number[] {
  const sizes: number[] = [];
  try {
    stepper.initialize(models);
    const startedMs = performance.now();
    for (let total = 0; sizes.length < MOST_STEPS && performance.now() - startedMs < ENOUGH_MS;) {
      const size = 1 - stepper.advance(Infinity, 1);
      if (size === 0) break;
      if (sizes.push(size) >= FEWEST_STEPS && (total += size) >= ENOUGH_TRANSITIONS) break;
    }
  } catch {
    // The real run reports the failure, if it gets that far.
  }
  return sizes;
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
