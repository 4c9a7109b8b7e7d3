import type { Conductor } from '../simulation/conductor.js';
import { wait, type Task } from '../simulation/task.js';
import type { Crew } from './crew.js';
import type { Depot } from './placement/depot.js';
import type { Depots, Errand } from './placement/mover.js';
import type { Sync } from './report.js';
import { createSharedMemory } from './shared-memory.js';

/** A depot on each thread of a crew. */
export class ThreadDepots implements Depots {
  constructor(
    private readonly crew: Crew,
    private readonly conductor: Conductor,
    private readonly currentSync: () => Sync,
  ) {}

  all<Name extends Errand>(errand: Name, ...args: Parameters<Depot[Name]>): Promise<ReturnType<Depot[Name]>[]> {
    return this.crew.all('runErrand', errand, args) as Promise<ReturnType<Depot[Name]>[]>;
  }

  first<Name extends Errand>(errand: Name, ...args: Parameters<Depot[Name]>): Promise<ReturnType<Depot[Name]>> {
    return this.crew.first('runErrand', errand, args) as Promise<ReturnType<Depot[Name]>>;
  }

  /** New workers get new rings. The board goes on counting for the progress line. */
  *restart(): Task<void> {
    const { crew } = this;
    const { workers, threads, memory } = crew.plan;
    crew.plan = { ...crew.plan, memory: { ...createSharedMemory(workers, threads), board: memory.board } };
    yield* wait(crew.all('adopt', crew.plan, this.currentSync()));
    yield* this.conductor.carryOn();
  }
}
