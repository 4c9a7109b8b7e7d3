import { messageOf } from '../../core/errors.js';
import type { Fatal, MigrationHook } from '../../simulation/control/migration-hook.js';
import { call, wait, type Task } from '../../simulation/control/task.js';
import type { WorkerPool } from '../../simulation/partition/worker-pool.js';
import { usesActivity, type RelocationRule } from '../placement/options.js';
import type { Move, WorkerPartition } from './worker-partition.js';

const LEAST_INTERVAL_MS = 80;
/** While nothing needs to move, the interval between reviews grows up to this, since each discards speculative work. */
const LONGEST_INTERVAL_MS = 400;
const INTERVAL_GROWTH = 1.1;
/** Reviews and moves may take this share of the time. */
const SHARE_OF_OVERHEAD = 0.1;
/** The interval on a virtual cluster with seeded costs. */
const VIRTUAL_INTERVAL_MS = 0.25;

/** Decides when the relocator is asked or a rule applies, and moves the models. It runs on the controlling thread. */
export class Migration implements MigrationHook {
  /** How many units have changed workers. */
  relocations = 0;
  /** Why the first move that failed did so. */
  warning: string | undefined = undefined;
  /** The relocator's rules in order of time, if it is a list. */
  private readonly rules: readonly RelocationRule[];
  private readonly isReviewing: boolean;
  private rulesDone = 0;
  private intervalMs = LEAST_INTERVAL_MS;
  private tookMs = 0;
  private reviewedMs: number | undefined = undefined;

  constructor(
    private readonly pool: Pick<WorkerPool<WorkerPartition>, 'all' | 'first'>,
    relocator: unknown,
    /** A clock in milliseconds. A virtual cluster with seeded costs has none. */
    private readonly clock: { now(): number } | undefined,
    private startTime: number,
  ) {
    this.rules = Array.isArray(relocator)
      ? (relocator as RelocationRule[]).toSorted((one, other) => one.time - other.time)
      : [];
    this.isReviewing = usesActivity(relocator);
  }

  get nextTime(): number {
    return this.rules.at(this.rulesDone)?.time ?? Infinity;
  }

  get dueInMs(): number {
    if (!this.isReviewing) return Infinity;
    const nowMs = this.clock?.now();
    return nowMs === undefined ? VIRTUAL_INTERVAL_MS : (this.reviewedMs ??= nowMs) + this.intervalMs - nowMs;
  }

  reset(): void {
    this.relocations = this.rulesDone = this.startTime = 0;
    this.warning = undefined;
  }

  *afterSegment(now: number, doneUntil: number, fatal: Fatal): Task<void> {
    const { pool, rules, rulesDone } = this;
    while (this.rulesDone < rules.length && this.nextTime <= doneUntil) this.rulesDone++;
    if (this.rulesDone > rulesDone) {
      yield* this.move(yield* wait(pool.first.applyRules(rules.slice(rulesDone, this.rulesDone))), fatal);
    }
    // A timer may fire a little early.
    if (!this.isReviewing || doneUntil >= 0 || this.dueInMs > 2) return;
    const startedMs = this.clock?.now() ?? 0;
    const move = yield* wait(pool.first.reviewLoad(yield* wait(pool.all.takeLoad()), now, this.startTime));
    yield* this.move(move, fatal);
    this.reviewedMs = this.clock?.now() ?? 0;
    const wantedMs =
      move === undefined ? Math.min(INTERVAL_GROWTH * this.intervalMs, LONGEST_INTERVAL_MS) : LEAST_INTERVAL_MS;
    // A single slow review has most likely waited for the compiler, so the shorter of the last two counts.
    const usualMs = Math.min(this.tookMs, (this.tookMs = this.reviewedMs - startedMs));
    this.intervalMs = Math.max(wantedMs, usualMs / SHARE_OF_OVERHEAD);
  }

  private *move(move: Move | undefined, fatal: Fatal): Task<void> {
    if (move === undefined) return;
    const { pool } = this;
    let migrants;
    try {
      migrants = (yield* wait(pool.all.packMigrants(move.owners))).flat();
    } catch (error) {
      this.warning ??= `A relocation was left out: ${messageOf(error)}`;
      return;
    }
    yield* fatal(call(() => pool.all.receiveMigrants(move.owners, migrants)));
    this.relocations += move.units;
  }
}
