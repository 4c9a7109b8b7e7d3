import { ActivityHeap } from './activity-heap.js';
import { Calendar } from './calendar.js';
import { DirtyHeap } from './dirty-heap.js';
import { Heap } from './heap.js';
import { Heapset } from './heapset.js';
import { MinimalList } from './minimal-list.js';
import { Polymorphic } from './polymorphic.js';
import type { Scheduler } from './scheduler.js';
import { SortedList } from './sorted-list.js';

interface Entry {
  readonly type: new () => Scheduler;
  readonly description: string;
}

export const SCHEDULERS = {
  polymorphic: { type: Polymorphic, description: 'the default: watches the load and switches while running' },
  calendar: { type: Calendar, description: 'buckets of time; best when events rarely coincide' },
  heap: { type: Heap, description: 'an indexed 4-ary heap; steady under any load' },
  heapset: { type: Heapset, description: 'a heap of distinct times; best when many models share few times' },
  'activity-heap': { type: ActivityHeap, description: 'a heap that is cleaned of outdated entries now and then' },
  'dirty-heap': { type: DirtyHeap, description: 'a heap that is never cleaned; its memory can grow' },
  'minimal-list': { type: MinimalList, description: 'scans all models; best when most are due at once' },
  'sorted-list': { type: SortedList, description: 'one sorted list; for few active models' },
} satisfies Record<string, Entry>;

export type SchedulerName = keyof typeof SCHEDULERS;

export const SCHEDULER_NAMES = Object.keys(SCHEDULERS) as SchedulerName[];

export function isSchedulerName(name: unknown): name is SchedulerName {
  return SCHEDULER_NAMES.includes(name as SchedulerName);
}
