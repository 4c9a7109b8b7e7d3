import { setOwn } from '../../copying/graph/decompose.js';
import { plainCopy } from '../../copying/plain-copy.js';
import type { PortNode } from '../../structure/model-node.js';
import { PathPatterns } from '../../structure/path-patterns.js';
import { ModelFault } from '../faults.js';
import type { Kernel } from '../kernel.js';
import type { Network } from '../layout/network.js';
import { outgoingNumber, type Senders } from '../routing/router.js';
import type { StepListener } from '../state/step-state.js';
import { conditionHolds, type ObservedEvent, type StopConditions, type TraceEvent, type WatchList } from './events.js';
import { crossingsFrom, portEventOf, type Crossing } from './port-events.js';
import { stateEvent } from './state-events.js';

// What is wanted of a model. It is found out when the model first acts.
const UNKNOWN = 0;
const KNOWN = 1;
const SHOWN = 2;
const TESTED = 4;

type Messages = Record<string, unknown[]>;
type Test = (state: unknown, time: number) => boolean;

/** What a watcher saw of one step. */
export interface StepEvents {
  readonly observedEvents: readonly ObservedEvent[];
  readonly meetsCondition: boolean;
}

/** Notes what the chosen models of one kernel do, and tests the stop conditions. */
export class EventRecorder implements StepListener, Senders {
  /** Those of steps that stand, until they are fetched. */
  observedEvents: ObservedEvent[] = [];
  private fresh: ObservedEvent[] = [];
  private meetsCondition = false;
  private readonly patterns: PathPatterns;
  private readonly tests: readonly (readonly [PathPatterns, Test])[];
  private readonly wanted: Uint8Array;
  private readonly paths = new Map<number, string>();
  // Of the step that is under way.
  private readonly outputs = new Map<number, Messages>();
  private acting: { model: number; kind: TraceEvent['kind']; inputs: Messages }[] = [];
  // Until the structure changes.
  private version = 0;
  private readonly terminals = new Map<number, readonly PortNode[]>();
  private readonly crossings = new Map<number, readonly Crossing[]>();

  constructor(
    private readonly kernel: Kernel<Network>,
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
      const hasInputs = kind !== 'internal' && (this.wanted[model] & SHOWN) !== 0;
      this.acting.push({ model, kind, inputs: hasInputs ? this.readBags(model) : {} });
    }
  }

  afterTransitions(): void {
    const { fresh, acting } = this;
    if (acting.length + fresh.length === 0) return;
    for (const { model, kind, inputs } of acting) {
      if ((this.wanted[model] & SHOWN) !== 0) this.show(model, kind, { inputs, outputs: this.outputs.get(model) });
      if ((this.wanted[model] & TESTED) !== 0) this.test(model);
    }
    if (fresh.length > 1) fresh.sort((one, other) => one.order - other.order);
  }

  /** Outside a step. */
  testAll(): boolean {
    const { network, models } = this.kernel;
    for (const model of network.existing(models)) if ((this.wantedOf(model) & TESTED) !== 0) this.test(model);
    return this.commit();
  }

  /** For a model that has just come, or is about to go. */
  noteChange(model: number, kind: 'added' | 'removed'): void {
    if ((this.wantedOf(model) & SHOWN) !== 0) this.show(model, kind, {});
    if (kind === 'added') return;
    this.wanted[model] = UNKNOWN;
    this.paths.delete(model);
  }

  /** Ends a step, whether it will stand or not. */
  takeStepEvents(): StepEvents | undefined {
    const { fresh: observedEvents, meetsCondition } = this;
    if (this.outputs.size > 0) this.outputs.clear();
    if (this.acting.length > 0) this.acting = [];
    if (observedEvents.length === 0 && !meetsCondition) return undefined;
    this.fresh = [];
    this.meetsCondition = false;
    return { observedEvents, meetsCondition };
  }

  /** For a step that was repeated. */
  replaceStepEvents(findings: StepEvents | undefined): void {
    this.takeStepEvents();
    this.fresh = [...(findings?.observedEvents ?? [])];
    this.meetsCondition = findings?.meetsCondition === true;
  }

  /** Returns whether the run must stop. */
  commit(findings = this.takeStepEvents()): boolean {
    if (findings === undefined) return false;
    for (const sighting of findings.observedEvents) this.observedEvents.push(sighting);
    return findings.meetsCondition;
  }

  private wantedOf(model: number): number {
    if (this.wanted[model] !== UNKNOWN) return this.wanted[model];
    const path = this.kernel.network.pathOf(model);
    const wanted =
      (this.patterns.matches(path) ? SHOWN : 0) |
      (this.tests.some(([patterns]) => patterns.matches(path)) ? TESTED : 0);
    if (wanted !== 0) this.paths.set(model, path);
    return (this.wanted[model] = KNOWN | wanted);
  }

  private show(model: number, kind: TraceEvent['kind'], messages: Partial<TraceEvent>): void {
    const { clock, step } = this.kernel.state;
    this.fresh.push(
      stateEvent(this.kernel, model, {
        time: clock[0],
        step,
        path: this.paths.get(model) as string,
        kind,
        ...messages,
      }),
    );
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
    const isShown = (this.wantedOf(model) & SHOWN) !== 0;
    if (!isShown && this.list.coupledPorts.length === 0) return;
    const terminal = this.terminalsOf(model, false)[output - network.modelTable.firstOutput[model]];
    if (isShown) {
      const messages = this.outputs.get(model) ?? {};
      this.outputs.set(model, messages);
      addMessage(messages, terminal.label, message);
    }
    const crossings = this.crossings.get(output) ?? crossingsFrom(terminal, this.list.coupledPorts);
    this.crossings.set(output, crossings);
    for (const crossing of crossings) {
      this.fresh.push({
        order: network.orderOf(model),
        event: portEventOf(crossing, message, state.clock[0], state.step),
      });
    }
  }

  private readBags(model: number): Messages {
    const { bags, network } = this.kernel;
    const messages: Messages = {};
    this.terminalsOf(model, true).forEach((terminal, port) => {
      const input = network.modelTable.firstInput[model] + port;
      for (const message of bags.messagesAt(input)) addMessage(messages, terminal.label, message);
    });
    return messages;
  }

  private terminalsOf(model: number, isInput: boolean): readonly PortNode[] {
    const { terminals, kernel } = this;
    if (this.version !== kernel.network.version) {
      this.version = kernel.network.version;
      terminals.clear();
      this.crossings.clear();
    }
    const key = 2 * model + +isInput;
    if (!terminals.has(key)) terminals.set(key, kernel.network.nodeOf(model).portNodes(isInput));
    return terminals.get(key) as readonly PortNode[];
  }
}

function addMessage(messages: Messages, port: string, message: unknown): void {
  if (!Object.hasOwn(messages, port)) setOwn(messages, port, []);
  messages[port].push(plainCopy(message));
}
