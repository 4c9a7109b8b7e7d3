import { greatest } from 'd3-array';
import { copyFunction, type CopyChoice } from '../../core/copying/choices.js';
import { timingEveryTransition } from '../../core/kernel/activity/sampler.js';
import type { Activity } from '../../core/kernel/activity/totals.js';
import type { Definition } from '../../core/modelling/definition.js';
import { fieldType } from '../../core/modelling/fields.js';
import { SCHEDULERS } from '../../core/schedulers/catalogue.js';
import type { Scheduler } from '../../core/schedulers/scheduler.js';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import type { ModelFile } from '../../formats/loader/model-file.js';
import { Simulation } from '../../simulation/api/simulation.js';
import { RUN_OPTIONS } from '../../simulation/options/table.js';
import type { EngineOptions } from '../../simulation/options/types.js';
import { processorClock } from '../timing/processor-clock.js';
import { heaviestModel, LEAST_TIMINGS, type HeaviestModel, type Timing } from './heaviest-model.js';

/** Short runs are timed more often than long ones, since their code takes several runs to warm up. */
const MOST_TIMINGS = 7;
const MS_FOR_TIMINGS = 3000;

/**
 * What a model demands of the scheduler, of message copying and of state saving. Its fields appear in the JSON report.
 */
export interface Workload {
  readonly digest: string;
  /** The number of atomic models at the start. */
  readonly models: number;
  readonly isDynamic: boolean;
  readonly collisions: {
    readonly steps: number;
    readonly meanDue: number;
    readonly mostDue: number;
    /** The share of the events that happen in the same step as another. */
    readonly share: number;
  };
  readonly activity: {
    /** The number of models that have an event scheduled, as a mean over the steps. */
    readonly meanActive: number;
    readonly everDue: number;
    /** The share of the events that belong to the busiest tenth of the models. */
    readonly shareOfBusiestTenth: number;
    /** The model that stands out by its processor time. This and the next are not measured for a dynamic structure. */
    readonly heaviestModel?: HeaviestModel;
    readonly busiestCoupling?: { readonly from: string; readonly to: string; readonly messages: number };
  };
  /** The number of messages whose copying is left to the run's option `copy`. */
  readonly copies: number;
  /** Whether the saving of any field is left to the run's option `stateSaving`. */
  readonly hasValuesToSave: boolean;
}

/** Runs the model a few times on this thread: once with counters, and then again to time its transitions. */
export function measureWorkload(file: ModelFile, options: EngineOptions, until: number): Workload {
  const model = file.build();
  const { isDynamic, root, batchInstances } = new Hierarchy(model);
  const counter = new CountingScheduler();
  const copyOne = copyFunction((options.copy ?? RUN_OPTIONS.copy.default) as CopyChoice);
  let copies = 0;
  const copy = (message: unknown): unknown => {
    copies++;
    return copyOne(message);
  };
  const runOnce = (built: Definition, more: EngineOptions = {}): Activity & { digest: string } =>
    timingEveryTransition(processorClock(), () => {
      const activity = isDynamic ? undefined : 'time';
      const simulation = new Simulation(built, { ...options, ...more, activity });
      const { digest } = simulation.run({ until, stopWhen: file.hasStopCondition ? file.stopConditions() : undefined });
      return { digest, ...(isDynamic ? { models: [], couplings: [] } : simulation.activity()) };
    });
  const deadlineMs = performance.now() + MS_FOR_TIMINGS;
  const { digest, models, couplings } = runOnce(model, { copy, scheduler: counter });
  const timings = [timingOf(models)];
  while (!isDynamic && timings.length < (performance.now() < deadlineMs ? MOST_TIMINGS : LEAST_TIMINGS)) {
    timings.push(timingOf(runOnce(file.build()).models));
  }
  const counts = Float64Array.from(counter.eventsByModel, (count = 0) => count)
    .sort()
    .reverse();
  const events = Math.max(1, counter.events);
  const busiest = counts.subarray(0, Math.ceil(Math.max(counts.length, root.extent.atomics) / 10));
  const fields = [...new Set(batchInstances.map(({ batch }) => batch.part))].flatMap((part) =>
    'fields' in part ? part.fields : [],
  );
  return {
    digest,
    models: root.extent.atomics,
    isDynamic,
    copies,
    collisions: {
      steps: counter.steps,
      meanDue: counter.events / Math.max(1, counter.steps),
      mostDue: counter.mostDue,
      share: counter.collided / events,
    },
    activity: {
      meanActive: counter.activeTotal / Math.max(1, counter.steps),
      everDue: counts.filter((count) => count > 0).length,
      shareOfBusiestTenth: busiest.reduce((sum, count) => sum + count, 0) / events,
      heaviestModel: heaviestModel(timings),
      busiestCoupling: greatest(couplings, ({ messages }) => messages),
    },
    hasValuesToSave: fields.some(({ storage }) => {
      const options = fieldType(storage).objectOptions;
      return options !== undefined && options.copy === undefined;
    }),
  };
}

function timingOf(models: Activity['models']): Timing {
  return new Map(models.map(({ path, activity }) => [path, activity]));
}

/** Wraps the default scheduler, and counts the steps, the events and the active models. */
class CountingScheduler implements Scheduler {
  steps = 0;
  events = 0;
  collided = 0;
  mostDue = 0;
  activeTotal = 0;
  eventsByModel = new Float64Array(0);

  start(times: Float64Array): ReturnType<Scheduler['start']> {
    const queue = SCHEDULERS.polymorphic.start(times);
    const isActive = new Uint8Array(times.length);
    const eventsByModel = new Float64Array(Math.max(times.length, this.eventsByModel.length));
    eventsByModel.set(this.eventsByModel);
    this.eventsByModel = eventsByModel;
    let active = 0;
    return {
      peek: () => queue.peek(),
      update(models, count) {
        for (let index = 0; index < count; index++) {
          active -= isActive[models[index]];
          isActive[models[index]] = times[models[index]] < Infinity ? 1 : 0;
          active += isActive[models[index]];
        }
        queue.update(models, count);
      },
      take: (due) => {
        const count = queue.take(due);
        for (let index = 0; index < count; index++) eventsByModel[due[index]]++;
        this.steps++;
        this.events += count;
        this.activeTotal += active;
        if (count > 1) this.collided += count;
        this.mostDue = Math.max(this.mostDue, count);
        return count;
      },
    };
  }
}
