import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { explaining, show } from '../../core/errors.js';
import type { Connection } from '../../nats/connection.js';
import { Mesh, type MeshSpec } from '../../nats/transport/mesh.js';
import { ownSignature } from '../../nats/version.js';
import type { OutgoingFiles } from '../file-loader.js';
import type { Plan } from '../plan.js';
import type { Answer, Call, Method } from '../workers/calls.js';
import { Gatherer } from '../workers/gatherer.js';
import type { ThreadAssignment } from './thread-assignment.js';
import {
  peerOf,
  read,
  subjectOfWorker,
  SUBMITTER,
  write,
  type Invitation,
  type MachineMessage,
  type SubmitterMessage,
} from './messages.js';

/** After one thread has failed, the others have this long to answer: before their links are flushed, and after that. */
const FIRST_GRACE_MS = 1000;
const GRACE_MS = 4000;

/** A machine has left or gone silent. The run can go on, with other threads. */
export class MachineLost extends Error {}

/** The threads of a run on one set of machines, until one of those is lost. */
export class ClusterThreads {
  /** Why these threads have ended, once they have. */
  ending: Error | undefined = undefined;
  private readonly meshSpec: MeshSpec;
  private readonly mesh: Mesh;
  private readonly gatherer = new Gatherer(GRACE_MS);
  /** The answers that are still to come, by the id of the call and the thread. */
  private readonly waiting = new Map<string, { resolve(answer: Answer): void; reject(reason: Error): void }>();
  private calls = 0;
  private filesSent = 0;

  constructor(
    private readonly connection: Connection,
    readonly assignment: ThreadAssignment,
    timeoutMs: number,
    private readonly bundle: OutgoingFiles,
    private readonly onMessage: (machine: number, message: Exclude<MachineMessage, { kind: 'answer' }>) => void,
  ) {
    this.meshSpec = { id: randomUUID(), peerCount: peerOf(assignment.machines.length), timeoutMs };
    this.mesh = new Mesh(connection, this.meshSpec, SUBMITTER, {
      message: (from, bytes) => this.receive(from - peerOf(0), read<MachineMessage>(bytes)),
      heartbeat: () => this.onHeartbeat(),
      left: (peer) => this.lose(peer - peerOf(0), 'has left'),
    });
    this.onHeartbeat();
  }

  /** The first time, the threads load the model. Later they adopt the plan for their next start. */
  async sendPlan(plan: Plan): Promise<unknown[]> {
    const { bundle } = this;
    const { path, params, options, workers } = plan;
    const namesOfParams = bundle.namesOfParams(path, params);
    const named = { path: bundle.nameOf(path), params, options: bundle.withNames(options), workers };
    await bundle.pack();
    const packedPlan = { plan: named, namesOfParams, files: bundle.files.slice(this.filesSent) };
    const answers = this.ask({ kind: 'plan', id: ++this.calls, packedPlan }, false);
    this.filesSent = bundle.files.length;
    return this.gather('adopt', answers);
  }

  async call(call: Call, isForFirst = false): Promise<unknown[]> {
    return this.gather(call.method, this.ask({ kind: 'call', id: ++this.calls, call, isForFirst }, isForFirst));
  }

  pause(): void {
    if (this.ending === undefined) this.send(write({ kind: 'pause' }), false);
  }

  /** Calls in progress, and later ones, fail with `reason`. */
  end(reason: Error): void {
    if (this.ending !== undefined) return;
    this.ending = reason;
    // A machine that was cut off or frozen may miss this, so it is repeated, or that would keep its threads.
    this.mesh.leave({ lingers: true });
    this.inviteMissing();
    for (const caller of this.waiting.values()) caller.reject(reason);
    this.waiting.clear();
  }

  /** After a failure it flushes the links, since an answer with an earlier failure may be stuck behind others. */
  private gather(method: Method, answers: readonly Promise<Answer>[]): Promise<unknown[]> {
    let flushed: Promise<unknown> | undefined;
    const flush = async (): Promise<unknown> => {
      await sleep(FIRST_GRACE_MS, undefined, { ref: false });
      return Promise.all(this.ask({ kind: 'flush', id: ++this.calls }, false));
    };
    const held = answers.map(async (pending) => {
      const answer = await pending;
      if ('failure' in answer) await (flushed ??= Promise.race([Promise.all(answers), flush()]));
      return answer;
    });
    return this.gatherer.gather(method, held);
  }

  private ask(request: Exclude<SubmitterMessage, { kind: 'pause' }>, isForFirst: boolean): Promise<Answer>[] {
    if (this.ending !== undefined) throw this.ending;
    explaining('A parameter or an option cannot go to the cluster', () => this.send(write(request), isForFirst));
    const threads = isForFirst ? [0] : [...this.assignment.machineOfThread.keys()];
    const keys = threads.map((thread) => `${request.id} ${thread}`);
    return keys.map((key) => new Promise((resolve, reject) => this.waiting.set(key, { resolve, reject })));
  }

  private send(bytes: Uint8Array, isForFirst: boolean): void {
    for (const link of this.mesh.links.slice(peerOf(0), isForFirst ? peerOf(1) : undefined)) link.send(bytes);
  }

  private receive(machine: number, message: MachineMessage): void {
    if (message.kind !== 'answer') return this.onMessage(machine, message);
    const key = `${message.id} ${message.thread}`;
    this.waiting.get(key)?.resolve(message.answer);
    this.waiting.delete(key);
  }

  private onHeartbeat(): void {
    const { connection, meshSpec } = this;
    const { heartbeats } = this.mesh;
    if (heartbeats.isServerLost) this.end(connection.serverLostError());
    for (const machine of this.assignment.machines.keys()) {
      if (heartbeats.isSilent(peerOf(machine))) {
        this.lose(machine, `has been silent for ${meshSpec.timeoutMs / 1000} s`);
      }
    }
    if (this.ending === undefined) this.inviteMissing();
  }

  private inviteMissing(): void {
    const { machines, machineOfThread } = this.assignment;
    const common = { ...this.meshSpec, signature: ownSignature(), machineOfThread, isOver: this.ending !== undefined };
    machines.forEach(({ id }, machine) => {
      if (this.mesh.connected.has(peerOf(machine))) return;
      this.connection.publish(subjectOfWorker(id), { ...common, machine } satisfies Invitation);
    });
  }

  private lose(machine: number, how: string): void {
    this.end(new MachineLost(`The worker ${show(this.assignment.machines[machine].name)} ${how}`));
  }
}
