import { range } from '../../../native-free/columns.js';
import { show, UsageError } from '../../core/errors.js';
import { createBook, describeActivity, type Activity, type ActivityBook } from '../../core/kernel/activity/totals.js';
import { LiveNetwork } from '../../core/kernel/dynamic/dynamic-network.js';
import type { Network } from '../../core/kernel/layout/flat-network.js';
import { Watcher } from '../../core/kernel/observing/event-recorder.js';
import type { Sighting, StopConditions, WatchList } from '../../core/kernel/observing/events.js';
import { crossingsFrom, passageOf } from '../../core/kernel/observing/port-events.js';
import { portrayPage, type Page } from '../../core/kernel/observing/state-events.js';
import { arrivalsOf, type Arrival } from '../../core/kernel/routing/injected-inputs.js';
import { digestOf } from '../../core/kernel/state/digest.js';
import type { Warning } from '../../core/kernel/warnings.js';
import { describePart, type Structure } from '../../core/structure/description.js';
import type { Hierarchy } from '../../core/structure/hierarchy.js';
import { findPart, findTerminal } from '../../core/structure/model-node.js';
import { PathPatterns } from '../../core/structure/path-patterns.js';
import type { Settings } from '../api/options.js';
import type { ReportPart } from '../api/report.js';
import type { SavedStates } from '../checkpoints/format.js';
import { identify, type Identity, type Origin } from '../checkpoints/identity.js';
import { loadRows, saveRows } from '../checkpoints/saved-rows.js';
import { saveTree } from '../checkpoints/saved-tree.js';
import { planObservation, type Selection } from '../observing/observer.js';
import { glance, type Glance, type Glimpse } from '../observing/state-query.js';
import { ParameterWatch } from './parameter-watch.js';
import {
  forEachKernel,
  moveTo,
  RankedFailure,
  type Order,
  type Position,
  type Protocol,
  type Stop,
} from './protocol.js';
import { editState } from './state-edit.js';
import { StepLimits } from './step-limits.js';
import { unpack, type Parcel } from './worker-pool.js';

/** Where new kernels get their states: from `init`, from the kernels before them, or from a checkpoint. */
export type Start = 'initialize' | 'inherit' | SavedStates;

/** What one site has to say after a leg of a run. */
export interface Leg {
  readonly stop: Stop;
  readonly position: Position;
  /** Since the start. */
  readonly transitions: number;
  /** By kernel. */
  readonly sightings: Sighting[][];
  readonly warnings: Warning[];
}

export interface Letter {
  readonly path: string;
  readonly input: string;
  readonly parcel: Parcel;
}

/** The kernels of one thread, and all that the facade can ask of them. Arguments and results can cross threads. */
export abstract class Site extends StepLimits {
  private list: WatchList = { patterns: [], junctions: [] };
  private conditions: StopConditions = {};
  private arrivals: Arrival[] = [];
  private failedAt: Position | undefined = undefined;
  /** Those of the latest leg. If another thread has failed in it, they went unread. */
  private handedOver: Sighting[][] | undefined = undefined;
  private ownIdentity: Identity | undefined = undefined;
  protected readonly parameters: ParameterWatch;

  constructor(
    protected readonly hierarchy: Hierarchy,
    settings: readonly Settings[],
    private readonly origin: Origin | undefined,
  ) {
    super(settings);
    this.parameters = new ParameterWatch(hierarchy.root);
  }

  protected abstract createProtocol(start: Start): Protocol;

  start(start: Start): void {
    const earlier = start === 'inherit' ? this.kernels : [];
    if (start !== 'inherit') this.parameters.restart(start !== 'initialize');
    this.protocol = this.createProtocol(start);
    this.failedAt = this.ownIdentity = undefined;
    if (start === 'initialize') {
      try {
        this.protocol.initialize();
      } finally {
        this.parameters.check();
      }
    } else {
      this.parameters.check();
      const saved = start === 'inherit' ? [] : start.rows;
      earlier.forEach((other, index) => this.kernels[index].takeOver(other));
      for (const kernel of this.kernels) for (const rows of saved) loadRows(kernel, rows);
      forEachKernel(this.kernels, (kernel) => kernel.scheduleAll());
    }
    this.watch(this.list);
  }

  advance(order: Order): Leg {
    this.handedOver = undefined;
    this.parameters.open();
    try {
      const stop = this.protocol.advance(order, order.isInjecting ? this.arrivals.splice(0) : []);
      const isAllDone = stop === 'end' && order.lastStep === undefined;
      if (isAllDone && this.settings.some(({ hasOwnScheduler }) => hasOwnScheduler)) {
        forEachKernel(this.kernels, (kernel) => kernel.checkNothingOverdue(order.until));
      }
      this.parameters.checkIfAffordable(this.transitions());
      this.handedOver = this.takeSightings();
      const [position, warnings] = [this.protocol.position(), this.takeWarnings()];
      return { stop, position, transitions: this.transitions(), sightings: this.handedOver, warnings };
    } catch (thrown) {
      this.parameters.check();
      if (thrown instanceof RankedFailure) this.failedAt = thrown.position;
      throw thrown;
    }
  }

  /** After a leg has failed: what was seen until then. */
  salvage(): { sightings: Sighting[][]; failedAt: Position | undefined } {
    return { sightings: this.handedOver ?? this.takeSightings(), failedAt: this.failedAt };
  }

  nextTime(): number {
    return Math.min(...this.kernels.map((kernel) => kernel.nextTime()));
  }

  report(): ReportPart[] {
    this.releaseParked();
    return this.kernels.map((kernel) => ({ counts: kernel.counts, digest: digestOf(kernel) }));
  }

  counts(): ReportPart['counts'][] {
    return this.kernels.map(({ counts }) => counts);
  }

  /** Throws if the letter could not be delivered. */
  checkLetter(letter: Letter): void {
    this.deliveriesOf(letter);
  }

  /** For the step of the next injecting order, which is at `position`. Returns what observers see of them on the way. */
  post(letters: readonly Letter[], { time, step }: Position): Sighting[] {
    this.arrivals = letters.flatMap((letter) => this.deliveriesOf(letter));
    return letters.flatMap(({ path, input, parcel }) =>
      crossingsFrom(findTerminal(findPart(this.network.root, path), true, input), this.list.junctions).map(
        (crossing) => ({
          order: -1,
          event: passageOf(crossing, unpack(parcel), time, step),
        }),
      ),
    );
  }

  /** Does nothing unless the model is here. Returns the event for tracers. */
  changeState(path: string, changes: Parcel, reschedules: boolean, now: Position): Sighting[] {
    return editState(this.kernels, path, unpack(changes), reschedules, now);
  }

  glance(asked: Glance): Glimpse {
    return glance(this.kernels, asked);
  }

  structureOf(path: string): Structure {
    return describePart(findPart(this.network.root, path));
  }

  /** Throws for a pattern that can never match. Returns the name of a coupled root. */
  checkPatterns(patterns: readonly string[]): string {
    const { root } = this.hierarchy;
    if (!this.hierarchy.isDynamic) for (const pattern of patterns) PathPatterns.resolve(this.hierarchy.top, pattern);
    return root.wrapsAnAtomic ? '' : root.name;
  }

  planObservation(pattern: string, selection: Selection): WatchList {
    return planObservation(this.network.root, pattern, selection, this.network instanceof LiveNetwork);
  }

  watch(list: WatchList): void {
    this.list = list;
    const isWanted = list.patterns.length + list.junctions.length + Object.keys(this.conditions).length > 0;
    for (const kernel of this.kernels) {
      kernel.setWatcher(isWanted ? new Watcher(kernel, list, this.conditions) : undefined);
    }
  }

  /** A name stands for an export of the model file. */
  setConditions(given: StopConditions | string): void {
    const conditions = typeof given === 'string' ? this.conditionsNamed(given) : given;
    this.checkPatterns(Object.keys(conditions));
    this.conditions = conditions;
    this.watch(this.list);
  }

  /** Whether any model's present state meets its condition. */
  meetsCondition(latest: Position): boolean {
    let isMet = false;
    forEachKernel(this.kernels, (kernel) => {
      moveTo(kernel, latest);
      isMet ||= kernel.watcher?.testAll() === true;
    });
    return isMet;
  }

  /** By kernel: the `initial` events of some of the models after the one with that order. */
  portraits(patterns: readonly string[], after: number, now: Position): Page[] {
    return this.kernels.map((kernel) => portrayPage(kernel, new PathPatterns(patterns), after, now));
  }

  identity(): Identity {
    this.parameters.check();
    if (this.parameters.warnings.length > 0) this.ownIdentity = undefined;
    return (this.ownIdentity ??= identify(this.hierarchy.root, this.settings[0], this.origin));
  }

  saveStates(): SavedStates {
    const { network } = this;
    this.releaseParked();
    const rows = this.kernels.map((kernel) => {
      const models = network.living(kernel.models);
      return saveRows(kernel, models, network instanceof LiveNetwork ? range(0, models.length) : models);
    });
    return { rows, tree: network instanceof LiveNetwork ? saveTree(network.tree) : null };
  }

  activityBook(): ActivityBook {
    const book = this.kernels[0].meter?.book;
    if (book === undefined) throw new UsageError('activity() needs the option activity');
    return book;
  }

  /** From the books of all sites. */
  describeActivity(books: readonly ActivityBook[]): Activity {
    return describeActivity(this.network as Network, books);
  }

  /** For new kernels: the one so far if they carry on, or else an empty one. */
  protected bookFor(start: Start, network: Network): ActivityBook | undefined {
    const [{ measure }] = this.settings;
    return measure && (start === 'inherit' ? this.activityBook() : createBook(network, measure));
  }

  protected conditionsNamed(name: string): StopConditions {
    throw new UsageError(`stopWhen must be a function or an object of functions, not ${show(name)}`);
  }

  private deliveriesOf({ path, input, parcel }: Letter): Arrival[] {
    const { network } = this;
    return arrivalsOf(network, findTerminal(findPart(network.root, path), true, input), unpack(parcel));
  }

  private takeWarnings(): Warning[] {
    const changes = this.parameters.warnings.splice(0);
    if (changes.length > 0) this.ownIdentity = undefined;
    return [...changes, ...this.kernels.flatMap(({ warnings }) => warnings.pending.splice(0))];
  }

  private transitions(): number {
    return this.kernels.reduce((sum, { state }) => sum + state.workTotal, 0);
  }

  private releaseParked(): void {
    for (const { waiting } of this.kernels) waiting?.releaseAll();
  }

  private takeSightings(): Sighting[][] {
    return this.kernels.flatMap(({ watcher }) => (watcher === undefined ? [] : [watcher.sightings.splice(0)]));
  }
}
