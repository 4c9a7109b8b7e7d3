import { explained } from '../../core/errors.js';
import type { Connection } from '../../nats/connection.js';
import { Mesh } from '../../nats/transport/mesh.js';
import type { IncomingFiles } from '../file-loader.js';
import type { Plan } from '../plan.js';
import { threadsByWorker } from '../transport/thread-numbers.js';
import { packFailure } from '../transport/failure.js';
import { createSharedMemory } from '../transport/shared-memory.js';
import type { Answer, Call } from '../workers/calls.js';
import type { ModelFacts } from '../workers/thread-partition.js';
import { ThreadPool } from '../workers/thread-pool.js';
import { Bridge } from './bridge.js';
import {
  peerOf,
  read,
  SUBMITTER,
  write,
  type Invitation,
  type MachineMessage,
  type PackedPlan,
  type SubmitterMessage,
} from './messages.js';

/** The submitter decides which machine is lost. A machine gives up on another only after this many of its timeouts. */
const TIMEOUTS_FOR_A_PEER = 3;
const ENDED = 'its submitter has ended it';

/**
 * One worker process's part in one run. It passes the submitter's calls to local threads, and sends their answers back.
 */
export class Machine {
  private readonly threads: readonly number[];
  private readonly mesh: Mesh;
  private folder: IncomingFiles | undefined = undefined;
  private pool: ThreadPool | undefined = undefined;
  private bridge: Bridge | undefined = undefined;
  private isAdvancing = false;
  private ending: Promise<void> | undefined = undefined;

  constructor(
    connection: Connection,
    private readonly invitation: Invitation,
    private readonly platform: { readonly threadEntry: URL; createFolder(): IncomingFiles },
    private readonly onEnd: (reason: string) => void,
  ) {
    const { machine, machineOfThread } = invitation;
    this.threads = [...machineOfThread.keys()].filter((thread) => machineOfThread[thread] === machine);
    this.mesh = new Mesh(connection, invitation, peerOf(machine), {
      message: (from, bytes) =>
        from === SUBMITTER ? this.serve(read<SubmitterMessage>(bytes)) : this.bridge?.receive(bytes),
      drained: () => this.bridge?.send(),
      heartbeat: () => this.onHeartbeat(),
      left: (peer) => peer === SUBMITTER && void this.end(ENDED),
    });
  }

  get busy(): number {
    return this.ending === undefined ? this.threads.length : 0;
  }

  onInvitation({ isOver }: Invitation): void {
    if (isOver) void this.end(ENDED);
  }

  end(reason: string): Promise<void> {
    return (this.ending ??= this.cleanUp(reason));
  }

  private async cleanUp(reason: string): Promise<void> {
    this.mesh.leave();
    this.bridge?.close();
    await this.pool?.close(new Error(reason));
    this.folder?.empty();
    this.onEnd(reason);
  }

  private onHeartbeat(): void {
    const { heartbeats, links } = this.mesh;
    if (heartbeats.isServerLost) return void this.end('the server has not come back');
    if (heartbeats.isSilent(SUBMITTER)) return void this.end('its submitter has gone silent');
    if (links.some((_, peer) => heartbeats.isSilent(peer, TIMEOUTS_FOR_A_PEER))) {
      return void this.end('another worker cannot be reached');
    }
    if (this.isAdvancing && !links[SUBMITTER].isBusy) this.tellProgress();
  }

  private serve(request: SubmitterMessage): void {
    if (request.kind === 'pause') return this.pool?.pause();
    if (request.kind === 'flush') {
      const { id } = request;
      return this.threads.forEach((thread) => this.tell({ kind: 'answer', id, thread, answer: { result: null } }));
    }
    const count = request.kind === 'call' && request.isForFirst ? 1 : this.threads.length;
    let answers: Promise<Answer>[];
    try {
      answers =
        request.kind === 'call' ? this.call(request.call, request.isForFirst) : this.adoptPlan(request.packedPlan);
    } catch (error) {
      const failure = packFailure(explained('A worker process cannot take the run', error));
      answers = Array.from({ length: count }, () => Promise.resolve({ failure }));
    }
    answers.forEach((answer, index) => void this.answer(request.id, this.threads[index], answer));
  }

  private call(call: Call, isForFirst: boolean): Promise<Answer>[] {
    const pool = this.pool as ThreadPool;
    this.isAdvancing = call.method === 'advance';
    if (this.isAdvancing) Atomics.store(pool.plan.memory.pause, 0, 0);
    return pool.sendCall(call, isForFirst);
  }

  /** Unpacks a plan for the threads. Between segments no message is under way, so its ring buffers can be new. */
  private adoptPlan({ plan: sent, namesOfParams, files }: PackedPlan): Promise<Answer>[] {
    const { machine, machineOfThread } = this.invitation;
    const folder = (this.folder ??= this.platform.createFolder());
    folder.store(files);
    const threads = machineOfThread.length;
    const machineOf = Array.from(
      threadsByWorker({ workers: sent.workers, threads }),
      (thread) => machineOfThread[thread],
    );
    const isRemote = machineOf.map((other) => other !== machine);
    const plan: Plan = {
      ...sent,
      threads,
      machineOf,
      path: folder.pathOf(sent.path),
      movedParams: folder.pathsOfParams(namesOfParams),
      options: folder.withPaths(sent.options),
      memory: createSharedMemory(sent.workers, threads, isRemote),
    };
    this.bridge?.close();
    this.bridge = new Bridge(plan, (worker) => this.mesh.links[peerOf(machineOf[worker])]);
    if (this.pool !== undefined) return this.pool.sendCall({ method: 'adopt', args: [(this.pool.plan = plan)] }, false);
    this.pool = new ThreadPool(plan, this.platform.threadEntry, {
      threads: this.threads,
      onPrinted: (printed) => this.tell({ kind: 'printed', printed }),
    });
    return this.pool.sendLoad();
  }

  private async answer(id: number, thread: number, pending: Promise<Answer>): Promise<void> {
    const tell = (answer: Answer): void => this.tell({ kind: 'answer', id, thread, answer: this.restorePaths(answer) });
    try {
      const answer = await pending;
      if (this.isAdvancing) this.tellProgress();
      this.isAdvancing = false;
      tell(answer);
    } catch (error) {
      tell({ failure: packFailure(error) });
    }
  }

  /** Failures and the warnings from loading a model name its files, which the user knows under other paths. */
  private restorePaths(answer: Answer): Answer {
    const restorePaths = (text: string): string => this.folder?.restorePaths(text) ?? text;
    if ('result' in answer) {
      const facts = Object(answer.result) as Partial<ModelFacts>;
      return facts.structure === undefined
        ? answer
        : { result: { ...facts, warnings: facts.warnings?.map(restorePaths) } };
    }
    const { message, stack } = answer.failure;
    return { failure: { ...answer.failure, message: restorePaths(message), stack: stack && restorePaths(stack) } };
  }

  private tellProgress(): void {
    const { statusLines, clocks } = (this.pool as ThreadPool).plan.memory;
    this.tell({ kind: 'progress', statusLines: statusLines.slice(), clocks: clocks.slice() });
  }

  private tell(message: MachineMessage): void {
    if (this.ending === undefined) this.mesh.links[SUBMITTER].send(write(message));
  }
}
