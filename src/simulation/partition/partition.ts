import { range } from '../../../native-free/columns.js';
import { show, UsageError } from '../../core/errors.js';
import {
  createActivityTotals,
  describeActivity,
  type Activity,
  type ActivityTotals,
} from '../../core/kernel/activity/totals.js';
import { DynamicNetwork } from '../../core/kernel/layout/dynamic-network.js';
import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import { EventRecorder } from '../../core/kernel/observing/event-recorder.js';
import type { ObservedEvent, StopConditions, WatchList } from '../../core/kernel/observing/events.js';
import { crossingsFrom, portEventOf } from '../../core/kernel/observing/port-events.js';
import { initialEvents, type EventPage } from '../../core/kernel/observing/state-events.js';
import { routeInjection, type InjectedInput } from '../../core/kernel/routing/injected-inputs.js';
import { digestOf } from '../../core/kernel/state/digest.js';
import type { VirtualTime } from '../../core/kernel/virtual-time.js';
import type { Warning } from '../../core/kernel/warnings.js';
import { describeNode, type Structure } from '../../core/structure/description.js';
import type { Hierarchy } from '../../core/structure/hierarchy.js';
import { findNode, findPortNode } from '../../core/structure/model-node.js';
import { PathPatterns } from '../../core/structure/path-patterns.js';
import type { ReportPart } from '../api/report.js';
import type { SavedStates } from '../checkpoints/format.js';
import { identify, type Identity, type Origin } from '../checkpoints/identity.js';
import { loadRows, saveRows } from '../checkpoints/saved-rows.js';
import { saveTree } from '../checkpoints/saved-tree.js';
import { planObservation, type Selection } from '../observing/observer.js';
import { sampleStates, type StateQuery, type StateSample } from '../observing/state-query.js';
import type { Settings } from '../options/types.js';
import { ParameterWatch } from '../parameters/parameter-watch.js';
import { forEachKernel, moveTo, RankedFailure, type Protocol, type Segment, type StopReason } from './protocol.js';
import { editState } from './state-edit.js';
import { StepLimits } from './step-limits.js';
import { unpack, type Parcel } from './worker-pool.js';

/** Where new kernels get their states: from `init`, from the kernels before them, or from a checkpoint. */
export type Start = 'initialize' | 'inherit' | SavedStates;

/** What one site has to say after a leg of a run. */
export interface SegmentResult {
  readonly stop: StopReason;
  readonly position: VirtualTime;
  /** Since the start. */
  readonly transitions: number;
  /** By kernel. */
  readonly observedEvents: ObservedEvent[][];
  readonly warnings: Warning[];
}

export interface ExternalMessage {
  readonly path: string;
  readonly input: string;
  readonly parcel: Parcel;
}

/** The kernels of one thread, and all that the facade can ask of them. Arguments and results can cross threads. */
export abstract class Partition extends StepLimits {
  private list: WatchList = { patterns: [], coupledPorts: [] };
  private conditions: StopConditions = {};
  private injected: InjectedInput[] = [];
  private failedAt: VirtualTime | undefined = undefined;
  /** Those of the latest leg. If another thread has failed in it, they went unread. */
  private handedOver: ObservedEvent[][] | undefined = undefined;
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

  advance(order: Segment): SegmentResult {
    this.handedOver = undefined;
    this.parameters.open();
    try {
      const stop = this.protocol.advance(order, order.isInjecting ? this.injected.splice(0) : []);
      const isAllDone = stop === 'end' && order.lastStep === undefined;
      if (isAllDone && this.settings.some(({ hasOwnScheduler }) => hasOwnScheduler)) {
        forEachKernel(this.kernels, (kernel) => kernel.checkNothingOverdue(order.until));
      }
      this.parameters.checkIfAffordable(this.transitions());
      this.handedOver = this.takeObservedEvents();
      const [position, warnings] = [this.protocol.position(), this.takeWarnings()];
      return { stop, position, transitions: this.transitions(), observedEvents: this.handedOver, warnings };
    } catch (thrown) {
      this.parameters.check();
      if (thrown instanceof RankedFailure) this.failedAt = thrown.position;
      throw thrown;
    }
  }

  /** After a leg has failed: what was seen until then. */
  salvage(): { observedEvents: ObservedEvent[][]; failedAt: VirtualTime | undefined } {
    return { observedEvents: this.handedOver ?? this.takeObservedEvents(), failedAt: this.failedAt };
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
  checkInjection(letter: ExternalMessage): void {
    this.deliveriesOf(letter);
  }

  /** For the step of the next injecting order, which is at `position`. Returns what observers see of them on the way. */
  post(letters: readonly ExternalMessage[], { time, step }: VirtualTime): ObservedEvent[] {
    this.injected = letters.flatMap((letter) => this.deliveriesOf(letter));
    return letters.flatMap(({ path, input, parcel }) =>
      crossingsFrom(findPortNode(findNode(this.network.root, path), true, input), this.list.coupledPorts).map(
        (crossing) => ({
          order: -1,
          event: portEventOf(crossing, unpack(parcel), time, step),
        }),
      ),
    );
  }

  /** Does nothing unless the model is here. Returns the event for tracers. */
  changeState(path: string, changes: Parcel, reschedules: boolean, now: VirtualTime): ObservedEvent[] {
    return editState(this.kernels, path, unpack(changes), reschedules, now);
  }

  sampleStates(asked: StateQuery): StateSample {
    return sampleStates(this.kernels, asked);
  }

  structureOf(path: string): Structure {
    return describeNode(findNode(this.network.root, path));
  }

  /** Throws for a pattern that can never match. Returns the name of a coupled root. */
  checkPatterns(patterns: readonly string[]): string {
    const { root } = this.hierarchy;
    if (!this.hierarchy.isDynamic) for (const pattern of patterns) PathPatterns.resolve(this.hierarchy.top, pattern);
    return root.wrapsAnAtomic ? '' : root.name;
  }

  planObservation(pattern: string, selection: Selection): WatchList {
    return planObservation(this.network.root, pattern, selection, this.network instanceof DynamicNetwork);
  }

  watch(list: WatchList): void {
    this.list = list;
    const isWanted = list.patterns.length + list.coupledPorts.length + Object.keys(this.conditions).length > 0;
    for (const kernel of this.kernels) {
      kernel.setRecorder(isWanted ? new EventRecorder(kernel, list, this.conditions) : undefined);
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
  meetsCondition(latest: VirtualTime): boolean {
    let isMet = false;
    forEachKernel(this.kernels, (kernel) => {
      moveTo(kernel, latest);
      isMet ||= kernel.recorder?.testAll() === true;
    });
    return isMet;
  }

  /** By kernel: the `initial` events of some of the models after the one with that order. */
  portraits(patterns: readonly string[], after: number, now: VirtualTime): EventPage[] {
    return this.kernels.map((kernel) => initialEvents(kernel, new PathPatterns(patterns), after, now));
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
      const models = network.existing(kernel.models);
      return saveRows(kernel, models, network instanceof DynamicNetwork ? range(0, models.length) : models);
    });
    return { rows, tree: network instanceof DynamicNetwork ? saveTree(network.tree) : null };
  }

  activityBook(): ActivityTotals {
    const book = this.kernels[0].meter?.activityTotals;
    if (book === undefined) throw new UsageError('activity() needs the option activity');
    return book;
  }

  /** From the books of all sites. */
  describeActivity(books: readonly ActivityTotals[]): Activity {
    return describeActivity(this.network as FlatNetwork, books);
  }

  /** For new kernels: the one so far if they carry on, or else an empty one. */
  protected bookFor(start: Start, network: FlatNetwork): ActivityTotals | undefined {
    const [{ measure }] = this.settings;
    return measure && (start === 'inherit' ? this.activityBook() : createActivityTotals(network, measure));
  }

  protected conditionsNamed(name: string): StopConditions {
    throw new UsageError(`stopWhen must be a function or an object of functions, not ${show(name)}`);
  }

  private deliveriesOf({ path, input, parcel }: ExternalMessage): InjectedInput[] {
    const { network } = this;
    return routeInjection(network, findPortNode(findNode(network.root, path), true, input), unpack(parcel));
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
    for (const { deferred } of this.kernels) deferred?.releaseAll();
  }

  private takeObservedEvents(): ObservedEvent[][] {
    return this.kernels.flatMap(({ recorder }) => (recorder === undefined ? [] : [recorder.observedEvents.splice(0)]));
  }
}
