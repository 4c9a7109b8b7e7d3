import type { ActivityTotals } from '../../core/kernel/activity/totals.js';
import type { Counts } from '../../core/kernel/kernel.js';
import { isBefore, type VirtualTime } from '../../core/kernel/virtual-time.js';
import type { ReportPart } from '../../simulation/api/report.js';
import type { SavedStates } from '../../simulation/checkpoints/format.js';
import type { SegmentResult, Start } from '../../simulation/partition/partition.js';
import type { Segment } from '../../simulation/partition/protocol.js';
import type { Plan } from '../api/plan.js';
import { addStatistics, type WorkerStatistics } from '../api/report.js';
import type { Method } from '../workers/thread-main.js';
import { MachineLost, type RemoteThreads } from './remote-threads.js';

/** What the threads before the present ones had counted. */
interface Tallies {
  readonly counts: readonly Counts[];
  readonly books: readonly ActivityTotals[];
  /** By worker. */
  readonly statistics: readonly WorkerStatistics[];
}

/** The states after the first so many entries of a logbook. */
export interface Snapshot extends Tallies {
  readonly edition: number;
  readonly entries: number;
  readonly states: SavedStates;
}

type Call = readonly [method: Method, args: readonly unknown[]];
/** Legs without anything from outside become one. */
type Entry = { readonly from: VirtualTime; to: VirtualTime } | { readonly call: Call };

/** Beyond this, a snapshot stays here in place of the entries, since the object store may lose its copy. */
const MOST_ENTRIES = 100;
const NOTHING: Tallies = { counts: [], books: [], statistics: [] };

/**
 * Notes all calls that change a run, so that new threads can be brought to the very step at which the lost ones last
 * stood. A run repeats exactly, so its conductor, its tracers and its observers notice nothing.
 */
export class ReplayLog {
  /** It counts how often the entries were cleared, so that a snapshot from before that is not used. */
  private edition = 0;
  private origin: Exclude<Start, 'inherit'> | undefined = undefined;
  /** What the entries follow, if not the origin. */
  private base: Snapshot | undefined = undefined;
  private entries: Entry[] = [];
  /** So many are covered by a snapshot that may be stored, and stay as they are. */
  private sealed = 0;
  private firstOwners: unknown = undefined;
  private owners: unknown = undefined;
  private structure: unknown = undefined;
  /** Of these only the latest counts. */
  private readonly settings = new Map<Method, readonly unknown[]>();
  private carried = NOTHING;

  get isEmpty(): boolean {
    return this.entries.length === this.sealed;
  }

  /** Those that the present threads have not counted. */
  get earlierTransitions(): number {
    return this.carried.counts.reduce(
      (sum, { internal, external, confluent }) => sum + internal + external + confluent,
      0,
    );
  }

  /** For a call that has succeeded. Returns its results as if no thread had ever been lost. */
  note(method: Method, args: readonly unknown[], results: unknown[]): unknown[] {
    const { counts, books } = this.carried;
    if (method === 'describe') this.structure = structureIn(results);
    if (method === 'watch' || method === 'setConditions') this.settings.set(method, args);
    if (method === 'post' || method === 'changeState') this.entries.push({ call: [method, args] });
    if (method === 'start') this.noteStart(args[0] as Start);
    if (method === 'advance') return this.noteLeg(args[0] as Segment, results as SegmentResult[]);
    if (method === 'runErrand') return this.noteErrand(args, results);
    if (method === 'counts') return [...results, counts];
    if (method === 'report') return [...results, counts.map((each): ReportPart => ({ counts: each, digest: [0, 0] }))];
    return method === 'activityBook' ? [...results, ...books] : results;
  }

  async snapshot(threads: RemoteThreads, hasActivity: boolean): Promise<Snapshot> {
    const ask = async (...[method, args]: Call): Promise<never[]> =>
      this.note(method, args, await threads.call(method, args)) as never[];
    const saved: SavedStates[] = await ask('saveStates', []);
    const content = {
      states: { rows: saved.flatMap(({ rows }) => rows), tree: null },
      counts: (await ask('counts', [])).flat(),
      books: hasActivity ? await ask('activityBook', []) : [],
      statistics: (await ask('runErrand', ['statistics', []])).flat(),
    };
    const isTooLong = this.entries.length > MOST_ENTRIES;
    if (isTooLong) this.clear();
    const snapshot = { ...content, edition: this.edition, entries: (this.sealed = this.entries.length) };
    if (isTooLong) this.base = snapshot;
    return snapshot;
  }

  /** Without a stored snapshot that fits, it goes through all the entries. */
  async replay(threads: RemoteThreads, plan: Plan, stored: Snapshot | undefined): Promise<void> {
    const snapshot = stored?.edition === this.edition ? stored : this.base;
    const errand = (name: string, ...args: unknown[]): Promise<unknown[]> => threads.call('runErrand', [name, args]);
    await threads.ship(plan, 'load');
    await threads.ship(plan, 'adopt');
    const descriptions = await threads.call('describe', []);
    if (this.structure !== undefined && descriptions.some((each) => structureIn([each]) !== this.structure)) {
      throw new Error(`${plan.path} built another model this time. Building must not use Math.random or the date`);
    }
    if (this.firstOwners !== undefined) await errand('settle', this.firstOwners);
    if (this.origin === undefined) return;
    await threads.call('start', [snapshot?.states ?? this.origin]);
    this.carried = snapshot ?? NOTHING;
    if (this.owners !== this.firstOwners) {
      await errand('receive', this.owners, (await errand('packEmigrants', this.owners)).flat());
    }
    for (const entry of this.entries.slice(snapshot?.entries ?? 0)) {
      if ('from' in entry) await travel(threads, entry.from, entry.to);
      else await this.repeat(threads, plan, entry.call);
    }
    for (const [method, args] of this.settings) await threads.call(method, args);
  }

  private async repeat(threads: RemoteThreads, plan: Plan, [method, args]: Call): Promise<void> {
    if (method === 'start') {
      await threads.ship(plan, 'adopt');
      this.carried = { ...this.carried, counts: [] };
    }
    await threads.call(method, args);
  }

  private noteStart(start: Start): void {
    if (start === 'inherit') {
      this.entries.push({ call: ['start', [start]] });
      this.carried = { ...this.carried, counts: [] };
      return;
    }
    [this.origin, this.carried, this.owners] = [start, NOTHING, this.firstOwners];
    this.clear();
  }

  private clear(): void {
    [this.base, this.entries, this.sealed] = [undefined, [], 0];
    this.edition++;
  }

  private noteLeg(order: Segment, legs: SegmentResult[]): SegmentResult[] {
    const { from } = order;
    const to = legs.reduce((latest, { position }) => (isBefore(latest, position) ? position : latest), from);
    const last = this.isEmpty ? undefined : this.entries.at(-1);
    if (order.isInjecting || legs[0].stop === 'loop') this.entries.push({ call: ['advance', [order]] });
    else if (last !== undefined && 'to' in last) last.to = to;
    else if (to !== from) this.entries.push({ from, to });
    return legs.with(0, { ...legs[0], transitions: legs[0].transitions + this.earlierTransitions });
  }

  private noteErrand([errand, args]: readonly unknown[], results: unknown[]): unknown[] {
    const [owners] = args as unknown[];
    if (errand === 'settle') this.firstOwners = owners;
    if (errand === 'settle' || errand === 'receive') this.owners = owners;
    if (errand !== 'statistics') return results;
    return [
      (results.flat() as WorkerStatistics[]).map((own, worker) =>
        addStatistics(own, this.carried.statistics.at(worker)),
      ),
    ];
  }
}

function structureIn([description]: unknown[]): unknown {
  return (description as { structure: string }).structure;
}

async function travel(threads: RemoteThreads, from: VirtualTime, to: VirtualTime): Promise<void> {
  const order: Segment = {
    from,
    until: to.time,
    lastStep: to.step,
    oneStep: false,
    isInjecting: false,
    sliceMs: Infinity,
  };
  const [{ stop }] = (await threads.call('advance', [order])) as SegmentResult[];
  if (stop !== 'end') throw new MachineLost(`The repeat of the run ended early, as "${stop}"`);
}
