import { setOwn } from '../../copying/graph/decompose.js';
import { plainCopy } from '../../copying/plain-copy.js';
import type { PortNode } from '../../structure/model-node.js';
import { PathPatterns } from '../../structure/path-patterns.js';
import { ModelFault } from '../faults.js';
import type { KernelData } from '../kernel-data.js';
import { outgoingNumber, type Senders } from '../routing/router.js';
import type { StepListener } from '../state/step-state.js';
import { conditionHolds, type ObservedEvent, type StopConditions, type TraceEvent, type WatchList } from './events.js';
import { crossingsFrom, portEventOf, type Crossing } from './port-events.js';
import { stateEvent } from './state-events.js';

// These flags say what is wanted of a model. They are worked out when the model first takes part in a step.
const UNKNOWN = 0;
const KNOWN = 1;
const TRACED = 2;
const TESTED = 4;

type Messages = Record<string, unknown[]>;
type Test = (state: unknown, time: number) => boolean;

/** What a recorder has seen of one step. */
export interface StepEvents {
  readonly observedEvents: readonly ObservedEvent[];
  readonly meetsCondition: boolean;
}

/**
 * Records what the chosen models of one kernel do, and tests the stop conditions. It stands between the generated code
 * and the router. A step's events count only once they are committed, since the step may be rolled back.
 */
export class EventRecorder implements StepListener, Senders {
  /** The events of committed steps, until the run fetches them. */
  observedEvents: ObservedEvent[] = [];
  private uncommitted: ObservedEvent[] = [];
  private meetsCondition = false;
  private readonly patterns: PathPatterns;
  private readonly tests: readonly (readonly [PathPatterns, Test])[];
  private readonly wanted: Uint8Array;
  private readonly paths = new Map<number, string>();
  // These two belong to the step that is under way.
  private readonly outputs = new Map<number, Messages>();
  private transitions: { model: number; kind: TraceEvent['kind']; inputs: Messages }[] = [];
  // These caches hold until the structure's version changes.
  private version = 0;
  private readonly portNodes = new Map<number, readonly PortNode[]>();
  private readonly crossings = new Map<number, readonly Crossing[]>();

  constructor(
    private readonly kernel: KernelData,
    readonly list: WatchList,
    readonly conditions: StopConditions,
  ) {
    this.patterns = new PathPatterns(list.patterns);
    this.tests = Object.entries(conditions).map(([pattern, test]) => [new PathPatterns([pattern]), test as Test]);
    this.wanted = new Uint8Array(kernel.network.modelCount);
  }

  readonly sendNumber = (output: number): void => {
    const number = outgoingNumber[0];
    this.noteOutput(output, number);
    outgoingNumber[0] = number;
    this.kernel.router.sendNumber(output);
  };

  readonly sendValue = (output: number, value: unknown): void => {
    this.noteOutput(output, value);
    this.kernel.router.sendValue(output, value);
  };

  beforeTransitions(): void {
    const { work, workCount, timeNext, hasInput, clock } = this.kernel.state;
    for (let index = 0; index < workCount; index++) {
      const model = work[index];
      if (this.wantedOf(model) === KNOWN) continue;
      const kind = hasInput[model] === 0 ? 'internal' : timeNext[model] <= clock[0] ? 'confluent' : 'external';
      const hasInputs = kind !== 'internal' && (this.wanted[model] & TRACED) !== 0;
      this.transitions.push({ model, kind, inputs: hasInputs ? this.readBags(model) : {} });
    }
  }

  afterTransitions(): void {
    const { uncommitted, transitions } = this;
    if (transitions.length + uncommitted.length === 0) return;
    for (const { model, kind, inputs } of transitions) {
      if ((this.wanted[model] & TRACED) !== 0) this.trace(model, kind, { inputs, outputs: this.outputs.get(model) });
      if ((this.wanted[model] & TESTED) !== 0) this.test(model);
    }
    if (uncommitted.length > 1) uncommitted.sort((one, other) => one.order - other.order);
  }

  /** Tests the stop conditions on all models, outside a step. Returns whether one holds. */
  testAll(): boolean {
    const { network, models } = this.kernel;
    for (const model of network.existing(models)) if ((this.wantedOf(model) & TESTED) !== 0) this.test(model);
    return this.commit();
  }

  /** Records a model that has just been added, or is about to be removed. */
  noteChange(model: number, kind: 'added' | 'removed'): void {
    if ((this.wantedOf(model) & TRACED) !== 0) this.trace(model, kind, {});
    if (kind === 'added') return;
    this.wanted[model] = UNKNOWN;
    this.paths.delete(model);
  }

  /** Ends a step and returns its events, which the caller may commit later or drop. */
  takeStepEvents(): StepEvents | undefined {
    const { uncommitted: observedEvents, meetsCondition } = this;
    if (this.outputs.size > 0) this.outputs.clear();
    if (this.transitions.length > 0) this.transitions = [];
    if (observedEvents.length === 0 && !meetsCondition) return undefined;
    this.uncommitted = [];
    this.meetsCondition = false;
    return { observedEvents, meetsCondition };
  }

  /** Replaces the events of a step that the rollback check has repeated with those of its first execution. */
  replaceStepEvents(events: StepEvents | undefined): void {
    this.takeStepEvents();
    this.uncommitted = [...(events?.observedEvents ?? [])];
    this.meetsCondition = events?.meetsCondition === true;
  }

  /** Commits a step's events. Returns whether a stop condition holds. */
  commit(events = this.takeStepEvents()): boolean {
    if (events === undefined) return false;
    for (const event of events.observedEvents) this.observedEvents.push(event);
    return events.meetsCondition;
  }

  private wantedOf(model: number): number {
    if (this.wanted[model] !== UNKNOWN) return this.wanted[model];
    const path = this.kernel.network.pathOf(model);
    const wanted =
      (this.patterns.matches(path) ? TRACED : 0) |
      (this.tests.some(([patterns]) => patterns.matches(path)) ? TESTED : 0);
    if (wanted !== 0) this.paths.set(model, path);
    return (this.wanted[model] = KNOWN | wanted);
  }

  private trace(model: number, kind: TraceEvent['kind'], messages: Partial<TraceEvent>): void {
    const { clock, step } = this.kernel.state;
    const path = this.paths.get(model) as string;
    this.uncommitted.push(stateEvent(this.kernel, model, { time: clock[0], step, path, kind, ...messages }));
  }

  private test(model: number): void {
    const { tables, network, state } = this.kernel;
    const path = this.paths.get(model) as string;
    const plain = tables[network.modelTable.kindOf[model]].plainState(network.modelTable.rowOf[model], () => path);
    try {
      for (const [patterns, test] of this.tests) {
        if (patterns.matches(path) && conditionHolds(test(plain, state.clock[0]))) this.meetsCondition = true;
      }
    } catch (error) {
      throw new ModelFault(model, 'stopWhen', error);
    }
  }

  private noteOutput(output: number, message: unknown): void {
    const { network, state } = this.kernel;
    const model = network.senderOf(output);
    const isTraced = (this.wantedOf(model) & TRACED) !== 0;
    if (!isTraced && this.list.coupledPorts.length === 0) return;
    const portNode = this.portNodesOf(model, false)[output - network.modelTable.firstOutput[model]];
    if (isTraced) {
      const messages = this.outputs.get(model) ?? {};
      this.outputs.set(model, messages);
      addMessage(messages, portNode.label, message);
    }
    const crossings = this.crossings.get(output) ?? crossingsFrom(portNode, this.list.coupledPorts);
    this.crossings.set(output, crossings);
    for (const crossing of crossings) {
      const event = portEventOf(crossing, message, state.clock[0], state.step);
      this.uncommitted.push({ order: network.orderOf(model), event });
    }
  }

  private readBags(model: number): Messages {
    const { bags, network } = this.kernel;
    const messages: Messages = {};
    this.portNodesOf(model, true).forEach((portNode, port) => {
      const input = network.modelTable.firstInput[model] + port;
      for (const message of bags.messagesAt(input)) addMessage(messages, portNode.label, message);
    });
    return messages;
  }

  private portNodesOf(model: number, isInput: boolean): readonly PortNode[] {
    const { portNodes, kernel } = this;
    if (this.version !== kernel.network.version) {
      this.version = kernel.network.version;
      portNodes.clear();
      this.crossings.clear();
    }
    const key = 2 * model + +isInput;
    if (!portNodes.has(key)) portNodes.set(key, kernel.network.nodeOf(model).portNodes(isInput));
    return portNodes.get(key) as readonly PortNode[];
  }
}

function addMessage(messages: Messages, port: string, message: unknown): void {
  if (!Object.hasOwn(messages, port)) setOwn(messages, port, []);
  messages[port].push(plainCopy(message));
}
