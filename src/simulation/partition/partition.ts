import { range } from '../../../native-free/columns.js';
import { show, UsageError } from '../../core/errors.js';
import {
  createActivityTotals,
  describeActivity,
  type Activity,
  type ActivityTotals,
} from '../../core/kernel/activity/totals.js';
import { countOutputs, findOverflow, type OutputCount } from '../../core/kernel/checks/message-overflow.js';
import { evidenceOf, loopError, type LoopEvidence } from '../../core/kernel/checks/zero-time-error.js';
import type { Counts, Kernel } from '../../core/kernel/kernel.js';
import { DynamicNetwork } from '../../core/kernel/layout/dynamic-network.js';
import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import type { Network } from '../../core/kernel/layout/network.js';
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
import { findNode, findPortNode, type PortNode } from '../../core/structure/model-node.js';
import { PathPatterns } from '../../core/structure/path-patterns.js';
import type { ReportPart } from '../api/report.js';
import type { SavedStates } from '../../core/checkpoints/format.js';
import { identify, type Identity, type Origin } from '../../core/checkpoints/identity.js';
import { loadRows, saveRows } from '../../core/checkpoints/saved-rows.js';
import { saveTree } from '../../core/checkpoints/saved-tree.js';
import { firstMeasuredStep } from '../../core/kernel/checks/instant-meter.js';
import { planObservation, type Selection } from '../observing/observer.js';
import { sampleStates, type StateQuery, type StateSample } from '../observing/state-query.js';
import type { Settings } from '../options/settings.js';
import { ParameterWatch } from '../parameters/parameter-watch.js';
import { unpack, type ExternalMessage, type SegmentResult, type SentValue, type Start } from './messages.js';
import { mapKernels, RankedFailure, setClock, type Protocol, type Segment } from './protocol.js';
import { editState } from './state-edit.js';

/**
 * The part of a run that one thread holds: its kernels, and the protocol that runs them. The controller calls the public
 * methods through a `WorkerPool`, so their arguments and results must be able to cross threads.
 */
export abstract class Partition {
  readonly parameters: ParameterWatch;
  protected protocol!: Protocol;
  private list: WatchList = { patterns: [], coupledPorts: [] };
  private conditions: StopConditions = {};
  private injected: InjectedInput[] = [];
  private failedAt: VirtualTime | undefined = undefined;
  /** The events of the latest segment. If another thread has failed in it, the controller has not read them. */
  private reportedEvents: ObservedEvent[][] | undefined = undefined;
  private knownIdentity: Identity | undefined = undefined;

  /** `settings` has an entry for each worker of the run. */
  constructor(
    protected readonly hierarchy: Hierarchy,
    public settings: readonly Settings[],
    private readonly origin: Origin | undefined,
  ) {
    this.parameters = new ParameterWatch(hierarchy.root);
  }

  get kernels(): readonly Kernel<Network>[] {
    return this.protocol.kernels;
  }

  get network(): Network {
    return this.kernels[0].network;
  }

  /** Makes new kernels with the present settings. */
  start(start: Start): void {
    const earlier = start === 'inherit' ? this.kernels : [];
    if (start !== 'inherit') this.parameters.restart(start !== 'initialize');
    const { dynamic, kernels } = (this.protocol = this.createProtocol(start));
    this.failedAt = this.knownIdentity = undefined;
    try {
      if (start === 'initialize') mapKernels(kernels, ({ stepper, models }) => (dynamic ?? stepper).initialize(models));
    } finally {
      this.parameters.check();
    }
    if (start !== 'initialize') {
      earlier.forEach((other, index) => kernels[index].takeOver(other));
      for (const kernel of kernels) for (const rows of start === 'inherit' ? [] : start.rows) loadRows(kernel, rows);
      mapKernels(kernels, (kernel) => kernel.scheduleAll());
    }
    this.watch(this.list);
  }

  advance(segment: Segment): SegmentResult {
    this.reportedEvents = undefined;
    this.parameters.open();
    try {
      const stop = this.protocol.advance(segment, segment.isInjecting ? this.injected.splice(0) : []);
      const isAllDone = stop === 'end' && segment.lastStep === undefined;
      if (isAllDone && this.settings.some(({ hasOwnScheduler }) => hasOwnScheduler)) {
        mapKernels(this.kernels, (kernel) => kernel.checkNothingOverdue(segment.until));
      }
      const transitions = this.kernels.reduce((sum, { state }) => sum + state.workTotal, 0);
      this.parameters.checkIfAffordable(transitions);
      const observedEvents = (this.reportedEvents = this.takeObservedEvents());
      return {
        stop,
        latestStep: this.protocol.latestStep(),
        transitions,
        observedEvents,
        warnings: this.takeWarnings(),
      };
    } catch (thrown) {
      this.parameters.check();
      if (thrown instanceof RankedFailure) this.failedAt = thrown.failedAt;
      throw thrown;
    }
  }

  /** After a segment has failed: the events that were recorded in it, and the step that failed here, if any. */
  eventsBeforeFailure(): { observedEvents: ObservedEvent[][]; failedAt: VirtualTime | undefined } {
    return { observedEvents: this.reportedEvents ?? this.takeObservedEvents(), failedAt: this.failedAt };
  }

  nextTime(): number {
    return Math.min(...this.kernels.map((kernel) => kernel.nextTime()));
  }

  report(): ReportPart[] {
    this.releaseDeferred();
    return this.kernels.map((kernel) => ({ counts: kernel.counts, digest: digestOf(kernel) }));
  }

  counts(): Counts[] {
    return this.kernels.map(({ counts }) => counts);
  }

  /** Throws if the message could not be delivered. */
  checkInjection(message: ExternalMessage): void {
    this.route(message);
  }

  /** Keeps the messages for the next segment, whose one step is `at`. Returns the events at the ports on their way. */
  inject(messages: readonly ExternalMessage[], at: VirtualTime): ObservedEvent[] {
    this.injected = messages.flatMap((message) => this.route(message));
    return messages.flatMap((message) =>
      crossingsFrom(this.portOf(message), this.list.coupledPorts).map((crossing) => ({
        order: -1,
        event: portEventOf(crossing, unpack(message.content), at.time, at.step),
      })),
    );
  }

  /** Does nothing unless the model is in this partition. Returns the event for tracers. */
  changeState(path: string, changes: SentValue, reschedules: boolean, now: VirtualTime): ObservedEvent[] {
    return editState(this.kernels, path, unpack(changes), reschedules, now);
  }

  sampleStates(query: StateQuery): StateSample {
    return sampleStates(this.kernels, query);
  }

  structureOf(path: string): Structure {
    return describeNode(findNode(this.network.root, path));
  }

  /** Throws for a pattern of paths that can never match. Returns the name of the root, if that is coupled. */
  checkPatterns(patterns: readonly string[]): string {
    const { root, top, isDynamic } = this.hierarchy;
    if (!isDynamic) for (const pattern of patterns) PathPatterns.resolve(top, pattern);
    return root.wrapsAnAtomic ? '' : root.name;
  }

  planObservation(pattern: string, selection: Selection): WatchList {
    return planObservation(this.network.root, pattern, selection, this.network instanceof DynamicNetwork);
  }

  /** Sets the models and ports whose events are recorded. */
  watch(list: WatchList): void {
    this.list = list;
    const isWanted = list.patterns.length + list.coupledPorts.length + Object.keys(this.conditions).length > 0;
    for (const kernel of this.kernels) {
      kernel.setRecorder(isWanted ? new EventRecorder(kernel, list, this.conditions) : undefined);
    }
  }

  /** A string is the name of an export of the model file. */
  setConditions(given: StopConditions | string): void {
    const conditions = typeof given === 'string' ? this.conditionsNamed(given) : given;
    this.checkPatterns(Object.keys(conditions));
    this.conditions = conditions;
    this.watch(this.list);
  }

  /** Whether the present state of any model meets its stop condition. */
  meetsCondition(latest: VirtualTime): boolean {
    for (const kernel of this.kernels) setClock(kernel, latest);
    let isMet = false;
    mapKernels(this.kernels, ({ recorder }) => (isMet ||= recorder?.testAll() === true));
    return isMet;
  }

  /** For each kernel, a page of `initial` events, from the first model that was created `after` that one. */
  initialEvents(patterns: readonly string[], after: number, now: VirtualTime): EventPage[] {
    return this.kernels.map((kernel) => initialEvents(kernel, new PathPatterns(patterns), after, now));
  }

  /** What a checkpoint must match. It covers the parameters, so it is worked out anew if a model has changed one. */
  identity(): Identity {
    this.parameters.check();
    if (this.parameters.warnings.length > 0) this.knownIdentity = undefined;
    return (this.knownIdentity ??= identify(this.hierarchy.root, this.settings[0], this.origin));
  }

  saveStates(): SavedStates {
    const { network } = this;
    this.releaseDeferred();
    const rows = this.kernels.map((kernel) => {
      const models = network.existing(kernel.models);
      return saveRows(kernel, models, network instanceof DynamicNetwork ? range(0, models.length) : models);
    });
    return { rows, tree: network instanceof DynamicNetwork ? saveTree(network.tree) : null };
  }

  activityTotals(): ActivityTotals {
    const totals = this.kernels[0].meter?.activityTotals;
    if (totals === undefined) throw new UsageError('activity() needs the option activity');
    return totals;
  }

  describeActivity(totalsOfAll: readonly ActivityTotals[]): Activity {
    return describeActivity(this.network as FlatNetwork, totalsOfAll);
  }

  /** The step of an instant after which its work is first measured. A limit that the user has set is the only one. */
  firstPause(): number {
    return this.settings[0].zeroTimeLimit === undefined ? firstMeasuredStep(this.network) : Infinity;
  }

  /** What each kernel knows of a zero-time loop at `time`. The first partition makes one error of it in `throwLoop`. */
  loopEvidence(time: number): LoopEvidence[] {
    for (const { state } of this.kernels) state.clock[0] = time;
    return mapKernels(this.kernels, evidenceOf);
  }

  /** `steps` is given if the loop was recognized by its work, before it reached the limit on steps. */
  throwLoop(time: number, evidence: readonly LoopEvidence[], steps?: number): never {
    throw loopError(this.kernels[0], time, evidence, steps);
  }

  /** How many messages each model that is due at `time` would send. */
  countOutputs(time: number): OutputCount[] {
    for (const { state } of this.kernels) state.clock[0] = time;
    return mapKernels(this.kernels, (kernel) => countOutputs(kernel as Kernel)).flat();
  }

  /** Throws if the counts of all partitions are over the limit, or if the step is known to be. */
  checkMessageLimit(counts: readonly OutputCount[], isOver: boolean): void {
    const fault = findOverflow(this.network, counts, isOver);
    if (fault !== undefined) throw this.kernels[0].explain(fault);
  }

  protected abstract createProtocol(start: Start): Protocol;

  /** New kernels add to the activity so far if they inherit the states, and otherwise start from nothing. */
  protected activityFor(start: Start, network: FlatNetwork): ActivityTotals | undefined {
    const [{ measure }] = this.settings;
    return measure && (start === 'inherit' ? this.activityTotals() : createActivityTotals(network, measure));
  }

  protected conditionsNamed(name: string): StopConditions {
    throw new UsageError(`stopWhen must be a function or an object of functions, not ${show(name)}`);
  }

  private portOf({ path, input }: ExternalMessage): PortNode {
    return findPortNode(findNode(this.network.root, path), true, input);
  }

  private route(message: ExternalMessage): InjectedInput[] {
    return routeInjection(this.network, this.portOf(message), unpack(message.content));
  }

  private takeWarnings(): Warning[] {
    const changes = this.parameters.warnings.splice(0);
    if (changes.length > 0) this.knownIdentity = undefined;
    return [...changes, ...this.kernels.flatMap(({ warnings }) => warnings.pending.splice(0))];
  }

  /** In Classic DEVS, gives the imminent models that were not selected their true times back. */
  private releaseDeferred(): void {
    for (const { deferred } of this.kernels) deferred?.releaseAll();
  }

  private takeObservedEvents(): ObservedEvent[][] {
    return this.kernels.flatMap(({ recorder }) => (recorder === undefined ? [] : [recorder.observedEvents.splice(0)]));
  }
}
