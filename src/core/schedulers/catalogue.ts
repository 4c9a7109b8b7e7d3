import { ActivityHeap } from './activity-heap.js';
import { createCalendar } from './calendar.js';
import { DirtyHeap } from './dirty-heap.js';
import { Heap } from './heap.js';
import { createHeapset } from './heapset.js';
import { MinimalList } from './minimal-list.js';
import { createPolymorphic } from './polymorphic.js';
import type { Scheduler } from './scheduler.js';
import { SortedList } from './sorted-list.js';
import { SortingQueue } from './sorting.js';

interface BuiltIn extends Scheduler {
  /** The line that `warpdevs list` prints. */
  readonly description: string;
}

/**
 * The one list of the built-in schedulers, from which the option's type, its check and `warpdevs list` are derived. The
 * kernel needs the due models in ascending order, so a queue that does not give them so is wrapped in `SortingQueue`.
 */
export const SCHEDULERS = {
  polymorphic: { start: createPolymorphic, description: 'the default: watches the load and switches while running' },
  calendar: { start: createCalendar, description: 'buckets of time; best when events rarely coincide' },
  heapset: { start: createHeapset, description: 'a heap of distinct times; best when many models share few times' },
  heap: {
    start: (times) => new SortingQueue(new Heap(times), times),
    description: 'an indexed 4-ary heap; steady under any load',
  },
  'activity-heap': {
    start: (times) => new SortingQueue(new ActivityHeap(times), times),
    description: 'a heap that is cleaned of outdated entries now and then',
  },
  'dirty-heap': {
    start: (times) => new SortingQueue(new DirtyHeap(times), times),
    description: 'a heap that is never cleaned; its memory can grow',
  },
  'minimal-list': {
    start: (times) => new MinimalList(times),
    description: 'scans all models in each step; for when most are due at once',
  },
  'sorted-list': { start: (times) => new SortedList(times), description: 'one sorted list; for few active models' },
} satisfies Record<string, BuiltIn>;

/**
 * The name of a built-in scheduler. The choice changes the speed of a run, and never its result. The default is
 * `polymorphic`, which switches between `heapset` and `calendar` to suit the load.
 *
 * @useDeclaredType
 */
export type SchedulerName = keyof typeof SCHEDULERS;

export const SCHEDULER_NAMES = Object.keys(SCHEDULERS) as SchedulerName[];

export function isSchedulerName(name: unknown): name is SchedulerName {
  return SCHEDULER_NAMES.includes(name as SchedulerName);
}
