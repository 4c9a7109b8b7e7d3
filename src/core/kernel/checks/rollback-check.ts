// The option `checkRollback`, which tests on one core that a model is safe under Time Warp. It runs each step, rolls it
// back as an optimistic worker would, and runs it again. The rollback must restore every state, and both executions
// must give the same outputs and states.
import { Hash } from '../../../../native-free/hash.js';
import { deepCopy } from '../../copying/deep-copy.js';
import { hashValue } from '../../copying/hash-value.js';
import { Snapshot } from '../../copying/snapshot.js';
import { attempt, messageOf, show } from '../../errors.js';
import { ModelFault, StateFault } from '../faults.js';
import type { Kernel } from '../kernel.js';
import { deliverInjected, type InjectedInput } from '../routing/injected-inputs.js';
import { DEFERRED } from '../state/step-state.js';
import { Rollback } from '../undo/rollback.js';
import type { UndoLog } from '../undo/undo-log.js';
import { MutableVirtualTime } from '../virtual-time.js';
import { createEqualsCheck } from './equals-check.js';

const HIDDEN_STATE =
  'Something outside its state, such as Math.random or a variable of the file, must affect it; ' +
  'or else a copy loses the identity of an object that it compares or shares';

/** What one execution of a step did. */
interface Execution {
  /** By model: a hash of each field, and then the time of its next event. */
  readonly before: Map<number, string[]>;
  readonly after: Map<number, string[]>;
  /** By sender, and then by input: a hash of the messages. */
  readonly sent: Map<number, Map<number, string>>;
}

/** Runs each step twice, and throws a `StateFault` at the first difference. */
export class RollbackCheck {
  private readonly undoLog: UndoLog;
  private readonly rollback: Rollback;
  private readonly checkEquals: (model: number) => void;

  constructor(private readonly kernel: Kernel) {
    this.undoLog = kernel.undoLog as UndoLog;
    this.rollback = new Rollback(kernel, this.undoLog, () => undefined);
    this.checkEquals = createEqualsCheck(this.undoLog, kernel.network.modelTable.rowOf);
  }

  /** Replaces the outputs and the transitions of a step, whose due models are on the work list. */
  step(dueCount: number, injected: readonly InjectedInput[]): void {
    const { undoLog, rollback, kernel } = this;
    const { deferred, state } = kernel;
    const due = state.work.slice(0, dueCount);
    // The second execution needs copies, since the receivers may change what they get.
    const injectedCopies = injected.map((each) => ({
      ...each,
      value: attempt(() => deepCopy(each.value)) ?? each.value,
    }));
    const first = this.execute(due, injected);
    const events = kernel.recorder?.takeStepEvents();
    const models = [...first.after.keys()];
    for (const model of models) this.checkEquals(model);
    // The run goes on from the first result. Going on from a copy would hide whatever each later copy loses.
    const restores = models.map((model) => this.holdValues(model));
    rollback.rewindAll(new MutableVirtualTime().set(0, 0));
    for (const model of models) if (deferred?.tieBreaker.has(model) === true) state.timeNext[model] = DEFERRED;
    rollback.reschedule();
    for (const model of models) {
      const field = this.findDifference(model, first.before.get(model), this.hashFields(model));
      if (field === undefined) continue;
      throw new StateFault(
        model,
        `${field} was not the same after a rollback. Its copy leaves something out, or shares an object that the model changes`,
      );
    }
    this.compare(first, this.repeat(due, injectedCopies));
    kernel.recorder?.replaceStepEvents(events);
    deferred?.dismissRescheduled(models);
    for (const restore of restores) restore();
    undoLog.commit(new MutableVirtualTime(), () => undefined);
    if (undoLog.isFull()) undoLog.dropCommitted();
  }

  /** Returns a function that brings back the model's present values, in the very same objects, if they can be read. */
  private holdValues(model: number): () => void {
    const { valueFields } = this.undoLog.saverOf(model);
    const row = this.kernel.network.modelTable.rowOf[model];
    const values = valueFields.map(({ column }) => column[row]);
    const snapshot = values.length === 0 ? undefined : attempt(() => new Snapshot(values, true));
    return () => {
      if (snapshot?.restore() !== undefined) valueFields.forEach(({ column }, index) => (column[row] = values[index]));
    };
  }

  private execute(due: Int32Array, injected: readonly InjectedInput[]): Execution {
    const { state, stepper } = this.kernel;
    const execution: Execution = { before: new Map(), after: new Map(), sent: new Map() };
    const dueCount = due.length;
    state.work.set(due);
    const seen = new Map<number, number>();
    stepper.openWorkList(dueCount);
    for (let index = 0; index < dueCount; index++) {
      const model = state.work[index];
      execution.before.set(model, this.hashFields(model));
      stepper.emitRange(index, index + 1);
      execution.sent.set(model, this.hashNewMessages(model, seen));
    }
    deliverInjected(this.kernel, injected);
    for (const model of state.work.subarray(dueCount, state.workCount)) {
      execution.before.set(model, this.hashFields(model));
    }
    const models = state.work.slice(0, state.workCount).sort();
    this.undoLog.close(stepper.transition());
    for (const model of models) execution.after.set(model, this.hashFields(model));
    return execution;
  }

  private repeat(due: Int32Array, injected: readonly InjectedInput[]): Execution {
    try {
      return this.execute(due, injected);
    } catch (thrown) {
      if (!(thrown instanceof ModelFault)) throw thrown;
      const failure = `its ${thrown.functionName} failed only when the step was repeated (${messageOf(thrown.cause)})`;
      throw new StateFault(thrown.model, `${failure}. ${HIDDEN_STATE}`, thrown.cause);
    }
  }

  private compare(first: Execution, second: Execution): void {
    for (const [model, inputs] of first.sent) {
      const input = [...inputs.keys()].find((input) => inputs.get(input) !== second.sent.get(model)?.get(input));
      if (input !== undefined) this.refuse(model, `its output to ${this.kernel.network.describeInput(input)}`);
    }
    for (const [model, hashes] of first.after) {
      const field = this.findDifference(model, hashes, second.after.get(model));
      if (field !== undefined) this.refuse(model, field);
    }
  }

  private refuse(model: number, subject: string): never {
    throw new StateFault(model, `${subject} came out differently when the step was repeated. ${HIDDEN_STATE}`);
  }

  /** Hashes what a model has just sent, by input. `seen` counts the messages of each bag that are hashed already. */
  private hashNewMessages(model: number, seen: Map<number, number>): Map<number, string> {
    const { bags, network } = this.kernel;
    const { firstOutput } = network.modelTable;
    const inputs = new Map<number, string>();
    for (const input of network.inputsFedBy(firstOutput[model], firstOutput[model + 1])) {
      if (inputs.has(input)) continue;
      const hash = new Hash();
      for (const message of bags.messagesAt(input, seen.get(input))) hashValue(hash, message);
      seen.set(input, bags.counts[input]);
      inputs.set(input, hash.words.join());
    }
    return inputs;
  }

  private hashFields(model: number): string[] {
    const { network, tables, state } = this.kernel;
    const table = tables[network.modelTable.kindOf[model]];
    const row = network.modelTable.rowOf[model];
    const fields = table.fields.map((_, field) => table.hashField(field, row, new Hash()).words.join());
    return [...fields, String(state.timeNext[model])];
  }

  private findDifference(model: number, one: string[] | undefined, other: string[] | undefined): string | undefined {
    const index = (one ?? []).findIndex((hash, field) => hash !== other?.[field]);
    const { fields } = this.kernel.network.modelTable.definitionOf(model);
    if (index < 0) return undefined;
    return index < fields.length ? `the field ${show(fields[index].name)}` : 'its time advance';
  }
}
