import { greatest } from 'd3-array';
import type { ModelFile } from '../loading/model-file.js';
import { copyFunction, type CopyChoice } from '../model/copying/choices.js';
import { SCHEDULERS } from '../schedulers/catalogue.js';
import type { Scheduler } from '../schedulers/scheduler.js';
import type { EngineOptions } from '../simulation/options.js';
import { Simulation } from '../simulation/simulation.js';
import { Hierarchy } from '../structure/hierarchy.js';

/** What a model asks of its scheduler and of the copying. */
export interface Survey {
  readonly digest: string;
  /** At the start. */
  readonly models: number;
  readonly isDynamic: boolean;
  readonly collisions: {
    readonly steps: number;
    readonly meanDue: number;
    readonly mostDue: number;
    /** Of the events, those that share their step with another. */
    readonly share: number;
  };
  readonly activity: {
    /** The models that have an event pending, as a mean over the steps. */
    readonly meanActive: number;
    readonly everDue: number;
    /** Of the events, those of the tenth of the models that have the most. */
    readonly shareOfBusiestTenth: number;
    /** By sampled time. A structure that changes has neither. */
    readonly heaviestModel?: { readonly path: string; readonly share: number };
    readonly busiestCoupling?: { readonly from: string; readonly to: string; readonly messages: number };
  };
  /** The messages that the run's choice has copied, and whether any field is left to its way of saving. */
  readonly copies: number;
  readonly hasValuesToSave: boolean;
}

/** From one run, on this thread. */
export function survey(file: ModelFile, options: EngineOptions, until: number): Survey {
  const model = file.build();
  const { isDynamic, root, segments } = new Hierarchy(model);
  const spy = new Spy();
  const copyOne = copyFunction((options.copy ?? 'deep') as CopyChoice);
  let copies = 0;
  const copy = (message: unknown): unknown => (copies++, copyOne(message));
  const simulation = new Simulation(model, {
    ...options,
    copy,
    scheduler: spy,
    activity: isDynamic ? undefined : 'time',
  });
  const { digest } = simulation.run({ until, stopWhen: file.hasStopCondition ? file.stopConditions() : undefined });
  const { models, couplings } = isDynamic ? { models: [], couplings: [] } : simulation.activity();
  const heaviest = greatest(models, ({ activity }) => activity);
  const seconds = models.reduce((sum, { activity }) => sum + activity, 0);
  const counts = Float64Array.from(spy.eventsByModel, (count = 0) => count)
    .sort()
    .reverse();
  const events = Math.max(1, spy.events);
  const busiest = counts.subarray(0, Math.ceil(Math.max(counts.length, root.extent.atomics) / 10));
  const fields = [...new Set(segments.map(({ batch }) => batch.part))].flatMap((part) =>
    'fields' in part ? part.fields : [],
  );
  return {
    ...{ digest, models: root.extent.atomics, isDynamic, copies },
    collisions: {
      steps: spy.steps,
      meanDue: spy.events / Math.max(1, spy.steps),
      mostDue: spy.mostDue,
      share: spy.collided / events,
    },
    activity: {
      meanActive: spy.activeTotal / Math.max(1, spy.steps),
      everDue: counts.filter((count) => count > 0).length,
      shareOfBusiestTenth: busiest.reduce((sum, count) => sum + count, 0) / events,
      heaviestModel: heaviest && { path: heaviest.path, share: heaviest.activity / seconds },
      busiestCoupling: greatest(couplings, ({ messages }) => messages),
    },
    hasValuesToSave: fields.some(
      ({ storage }) => storage.type === 'value' && storage.copy === undefined && storage.isText !== true,
    ),
  };
}

/** The default scheduler, with counts of what it is asked. */
class Spy implements Scheduler {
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
          active += isActive[models[index]] = +(times[models[index]] < Infinity);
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
