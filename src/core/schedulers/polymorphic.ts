import { createCalendar } from './calendar.js';
import { createHeapset } from './heapset.js';
import type { EventQueue } from './scheduler.js';

// Rough costs in nanoseconds. The heapset pays for each distinct time, and the calendar for each model.
const HEAPSET_EXTRA_PER_STEP = 100;
const CALENDAR_EXTRA_PER_CHANGE = 12;
/** A switch builds the other structure, and runs cold code for a while. */
const SWITCH_PER_MODEL = 4;
const SWITCH_FIXED = 20_000;
const SAMPLES = 64;

/**
 * Moves between the heapset and the calendar, as events coincide more or less. It moves only once staying has cost as
 * much as a switch does, so a load that flips back and forth cannot make it thrash.
 */
export function createPolymorphic(times: Float64Array): EventQueue {
  // Each structure has its own call sites, so that they stay monomorphic after a switch.
  const queues: { heapset?: EventQueue; calendar?: EventQueue } = {
    heapset: createHeapset(times),
    calendar: undefined,
  };
  /** What the other scheduler would have saved lately, and how much is too much. */
  const regret = { amount: 0, limit: SWITCH_FIXED + SWITCH_PER_MODEL * times.length, isFirst: true };

  function update(models: Int32Array, count: number): void {
    const { calendar } = queues;
    if (calendar === undefined) {
      // If the models start at scattered times, even filing them here would be a waste.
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
    // One that has switched before may be facing a load with short phases, and is slower to do it again.
    regret.limit = Math.min(2 * regret.limit, 50 * SWITCH_FIXED + 16 * SWITCH_PER_MODEL * times.length);
  }

  return {
    update,
    peek: () => (queues.calendar === undefined ? (queues.heapset as EventQueue).peek() : queues.calendar.peek()),
    take: (due) =>
      queues.calendar === undefined ? (queues.heapset as EventQueue).take(due) : queues.calendar.take(due),
  };
}

function isScattered(times: Float64Array, models: Int32Array, count: number): boolean {
  const sample = Array.from({ length: SAMPLES }, (_, index) => times[models[Math.floor((index * count) / SAMPLES)]]);
  const finite = sample.filter((time) => time < Infinity);
  return finite.length > 8 && new Set(finite).size === finite.length;
}
