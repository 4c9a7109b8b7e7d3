// The polymorphic scheduler of PythonPDEVS (Van Tendeloo, "Activity-aware DEVS simulation", 2014, section 5.2.1)
// changes its data structure during a run to suit the load. This one uses the heapset while many events coincide, and
// the calendar queue while few do. Exactly one of the two exists at a time, and it holds all active models.
//
// The rule for switching is that of the ski-rental problem. The scheduler adds up the estimated time that the other
// structure would have saved, its regret, and switches once that exceeds the cost of a switch. So a load that keeps
// changing cannot make it thrash.
import { createCalendar } from './calendar.js';
import { createHeapset } from './heapset.js';
import type { EventQueue } from './scheduler.js';

// These are rough costs in nanoseconds. The heapset pays for each distinct time, and the calendar for each model.
const HEAPSET_EXTRA_PER_STEP = 100;
const CALENDAR_EXTRA_PER_CHANGE = 12;
/** A switch builds the other structure, and runs cold code for a while. */
const SWITCH_PER_MODEL = 4;
const SWITCH_FIXED = 20_000;
/** The number of initial times that are examined to choose the first structure. */
const SAMPLES = 64;

/** Creates the default scheduler. It gives the due models in ascending order. */
export function createPolymorphic(times: Float64Array): EventQueue {
  // Each structure has its own call sites, so that they stay monomorphic after a switch.
  const queues: { heapset?: EventQueue; calendar?: EventQueue } = {
    heapset: createHeapset(times),
    calendar: undefined,
  };
  /** `amount` is what the other structure would have saved lately, and above `limit` the scheduler switches. */
  const regret = { amount: 0, limit: SWITCH_FIXED + SWITCH_PER_MODEL * times.length, isFirst: true };

  function update(models: Int32Array, count: number): void {
    const { calendar } = queues;
    if (calendar === undefined) {
      // If the models start at scattered times, even inserting them into the heapset once would be a waste.
      if (count > SAMPLES && regret.isFirst && isScattered(times, models, count)) return switchOver();
      regret.isFirst = false;
      (queues.heapset as EventQueue).update(models, count);
      addRegret(HEAPSET_EXTRA_PER_STEP - CALENDAR_EXTRA_PER_CHANGE * count);
    } else {
      calendar.update(models, count);
      if (count > 8 || regret.amount > 0) addRegret(CALENDAR_EXTRA_PER_CHANGE * count - HEAPSET_EXTRA_PER_STEP);
    }
  }

  function addRegret(amount: number): void {
    regret.amount = Math.max(0, regret.amount + amount);
    if (regret.amount > regret.limit) switchOver();
  }

  function switchOver(): void {
    const toCalendar = queues.calendar === undefined;
    const queue = toCalendar ? createCalendar(times) : createHeapset(times);
    queues.calendar = toCalendar ? queue : undefined;
    queues.heapset = toCalendar ? undefined : queue;
    const models = new Int32Array(times.length);
    let count = 0;
    for (let model = 0; model < times.length; model++) if (times[model] < Infinity) models[count++] = model;
    queue.update(models, count);
    regret.amount = 0;
    regret.isFirst = false;
    // Frequent switches suggest a load with short phases, so each switch makes the next one harder.
    regret.limit = Math.min(2 * regret.limit, 50 * SWITCH_FIXED + 16 * SWITCH_PER_MODEL * times.length);
  }

  return {
    update,
    peek: () => (queues.calendar === undefined ? (queues.heapset as EventQueue).peek() : queues.calendar.peek()),
    take: (due) =>
      queues.calendar === undefined ? (queues.heapset as EventQueue).take(due) : queues.calendar.take(due),
  };
}

/** Returns whether a sample of the models has enough finite times, and no two of them equal. */
function isScattered(times: Float64Array, models: Int32Array, count: number): boolean {
  const sample = Array.from({ length: SAMPLES }, (_, index) => times[models[Math.floor((index * count) / SAMPLES)]]);
  const finite = sample.filter((time) => time < Infinity);
  return finite.length > 8 && new Set(finite).size === finite.length;
}
