// Recovery by replay. The log notes every call that changes a run. After a machine is lost, new threads start from the
// latest snapshot and get those calls again. A run repeats exactly, so they reach the very step at which the lost ones
// stood, and the controller, the tracers and the observers notice nothing. `THREAD_CALLS` says which calls are noted.
import type { ActivityTotals } from '../../core/kernel/activity/totals.js';
import type { Counts } from '../../core/kernel/kernel.js';
import { isBefore, type VirtualTime } from '../../core/kernel/virtual-time.js';
import { addCounts, totalTransitions } from '../../simulation/api/report.js';
import type { SavedStates } from '../../core/checkpoints/format.js';
import type { SegmentResult, Start } from '../../simulation/partition/messages.js';
import type { Segment } from '../../simulation/partition/protocol.js';
import { createProxy, type Calls } from '../../simulation/partition/worker-pool.js';
import type { Plan } from '../plan.js';
import { addStatistics, type WorkerStatistics } from '../report.js';
import { THREAD_CALLS, type Call, type Method } from '../workers/calls.js';
import type { ThreadPartition } from '../workers/thread-partition.js';
import { MachineLost, type ClusterThreads } from './cluster-threads.js';

/** What earlier threads had counted. It is added to the answers of the present ones. */
interface Totals {
  readonly counts: readonly Counts[];
  readonly activity: readonly ActivityTotals[];
  /** One for each worker. */
  readonly statistics: readonly WorkerStatistics[];
}

/** The states after the first so many `entries` of the log. */
export interface Snapshot extends Totals {
  readonly generation: number;
  readonly entries: number;
  readonly states: SavedStates;
}

/** Consecutive segments with nothing injected become one entry, from their first step to their last. */
type Entry = { readonly from: VirtualTime; to: VirtualTime } | Call;

type Results<Name extends Method> = Awaited<ReturnType<ThreadPartition[Name]>>[];
/** For each `special` call: notes it, and may return other results in place of those that the threads gave. */
type Rules = {
  [Name in Method as (typeof THREAD_CALLS)[Name] extends 'special' ? Name : never]: (
    results: Results<Name>,
    ...args: Parameters<ThreadPartition[Name]>
  ) => unknown[] | undefined;
};

/** Beyond this, a snapshot is kept here in place of the entries, since the object store may lose its copy. */
const MOST_ENTRIES = 100;
const NO_TOTALS: Totals = { counts: [], activity: [], statistics: [] };

export class ReplayLog {
  /** Counts how often the entries were cleared, so that a snapshot from before that is not used. */
  private generation = 0;
  /** The entries follow `base` if there is one, and otherwise `origin`. */
  private origin: Exclude<Start, 'inherit'> | undefined = undefined;
  private base: Snapshot | undefined = undefined;
  private entries: Entry[] = [];
  /** So many entries are covered by a snapshot, and must not be extended. */
  private covered = 0;
  private firstOwners: Int32Array | undefined = undefined;
  private owners: Int32Array | undefined = undefined;
  private structure: string | undefined = undefined;
  private readonly settings = new Map<Method, Call>();
  private earlier = NO_TOTALS;

  private readonly rules: Rules = {
    // A replay adopts the latest plan.
    adopt: () => undefined,
    describe: ([{ structure }]) => void (this.structure = structure),
    setAllocation: (_, owners) => void (this.owners = this.firstOwners = owners),
    receiveMigrants: (_, owners) => void (this.owners = owners),
    start: (_, start) => void this.noteStart(start),
    advance: (results, segment) => this.noteSegment(segment, results),
    counts: (results) => [...results, this.earlier.counts],
    report: (results) => [...results, this.earlier.counts.map((counts) => ({ counts, digest: [0, 0] }))],
    activityTotals: (results) => [...results, ...this.earlier.activity],
    statistics: (results) => [results.flat().map((own, at) => addStatistics(own, this.earlier.statistics.at(at)))],
  };

  /** Whether nothing has happened since the latest snapshot. */
  get isEmpty(): boolean {
    return this.entries.length === this.covered;
  }

  /** The transitions that the present threads have not counted. */
  get earlierTransitions(): number {
    return totalTransitions(addCounts(this.earlier.counts));
  }

  /** For a call that has succeeded. Returns its results as they would be if no thread had ever been lost. */
  note(call: Call, results: unknown[]): unknown[] {
    const effect = THREAD_CALLS[call.method];
    if (effect === 'change') this.entries.push(call);
    if (effect === 'setting') this.settings.set(call.method, call);
    if (effect !== 'special') return results;
    const rule = this.rules[call.method as keyof Rules] as (...args: unknown[]) => unknown[] | undefined;
    return rule(results, ...call.args) ?? results;
  }

  async snapshot(threads: ClusterThreads, hasActivity: boolean): Promise<Snapshot> {
    const all: Calls<ThreadPartition, 'all'> = createProxy(THREAD_CALLS, async (method, args) =>
      this.note({ method, args }, await threads.call({ method, args })),
    );
    const content = {
      states: { rows: (await all.saveStates()).flatMap(({ rows }) => rows), tree: null },
      counts: (await all.counts()).flat(),
      activity: hasActivity ? await all.activityTotals() : [],
      statistics: (await all.statistics()).flat(),
    };
    const isTooLong = this.entries.length > MOST_ENTRIES;
    if (isTooLong) this.clear();
    const snapshot = { ...content, generation: this.generation, entries: (this.covered = this.entries.length) };
    if (isTooLong) this.base = snapshot;
    return snapshot;
  }

  /** Brings new threads to where the lost ones stood. Without a stored snapshot that fits, it repeats all entries. */
  async replay(threads: ClusterThreads, plan: Plan, stored: Snapshot | undefined): Promise<void> {
    const snapshot = stored?.generation === this.generation ? stored : this.base;
    const { owners, firstOwners } = this;
    const all: Calls<ThreadPartition, 'all'> = createProxy(THREAD_CALLS, (method, args) =>
      threads.call({ method, args }),
    );
    // The first plan makes the threads load the model, and the second makes them adopt its options.
    await threads.sendPlan(plan);
    await threads.sendPlan(plan);
    if ((await all.describe()).some(({ structure }) => structure !== (this.structure ?? structure))) {
      throw new Error(`${plan.path} built another model this time. Building must not use Math.random or the date`);
    }
    if (firstOwners !== undefined) await all.setAllocation(firstOwners);
    if (this.origin === undefined) return;
    await all.start(snapshot?.states ?? this.origin);
    this.earlier = snapshot ?? NO_TOTALS;
    if (owners !== undefined && owners !== firstOwners) {
      await all.receiveMigrants(owners, (await all.packMigrants(owners)).flat());
    }
    for (const entry of this.entries.slice(snapshot?.entries ?? 0)) {
      if ('from' in entry) {
        const { time: until, step: lastStep } = entry.to;
        const segment = { from: entry.from, until, lastStep, oneStep: false, isInjecting: false, sliceMs: Infinity };
        const [{ stop }] = await all.advance(segment);
        if (stop !== 'end') throw new MachineLost(`The repeat of the run ended early, as "${stop}"`);
        continue;
      }
      if (entry.method === 'start') {
        await threads.sendPlan(plan);
        this.earlier = { ...this.earlier, counts: [] };
      }
      await threads.call(entry);
    }
    for (const call of this.settings.values()) await threads.call(call);
  }

  private noteStart(start: Start): void {
    if (start === 'inherit') {
      this.entries.push({ method: 'start', args: [start] });
      // The controller itself keeps the counts of the kernels that these replace.
      this.earlier = { ...this.earlier, counts: [] };
      return;
    }
    this.origin = start;
    this.earlier = NO_TOTALS;
    this.owners = this.firstOwners;
    this.clear();
  }

  private clear(): void {
    this.base = undefined;
    this.entries = [];
    this.covered = 0;
    this.generation++;
  }

  private noteSegment(segment: Segment, results: SegmentResult[]): SegmentResult[] {
    const { from, isInjecting } = segment;
    const [first] = results;
    const to = results.reduce((latest, { latestStep }) => (isBefore(latest, latestStep) ? latestStep : latest), from);
    const last = this.isEmpty ? undefined : this.entries.at(-1);
    if (isInjecting || first.stop === 'zero-time loop') this.entries.push({ method: 'advance', args: [segment] });
    else if (last !== undefined && 'to' in last) last.to = to;
    else if (to !== from) this.entries.push({ from, to });
    return results.with(0, { ...first, transitions: first.transitions + this.earlierTransitions });
  }
}
