import { show } from '../../core/errors.js';
import { fileInside } from '../folder/paths.js';
import { newToken } from '../http/access.js';
import { HttpError } from '../shared/http-error.js';
import { INITIAL_CLOCK, isFinished } from '../shared/protocol.js';
import type { NewRun } from '../shared/requests.js';
import { Run, type RunContext, type RunSettings } from './run.js';
import { RunStore, type RunRecord } from './run-store.js';

const MAX_LISTED = 200;

export interface RunManagerOptions extends RunSettings {
  /** The paths of the built-in models, by name. */
  readonly builtIn: ReadonlyMap<string, string>;
  /** How many runs may have a process at once. */
  readonly slots: number;
}

/** Holds all the runs of a folder, and starts the queued ones in order as slots become free. */
export class RunManager implements RunContext {
  readonly store: RunStore;
  private readonly byId = new Map<string, Run>();
  /** Runs whose files are still being written. They count towards the limit. */
  private beingCreated = 0;
  private isOpen = false;

  constructor(readonly settings: RunManagerOptions) {
    this.store = new RunStore(settings.folder);
  }

  /** Loads the stored runs. Queued runs stay queued, and those that had a process count as interrupted. */
  async load(): Promise<void> {
    for (const record of await this.store.load(this.settings.warn)) {
      const isLost = record.state !== 'queued' && !isFinished(record.state);
      this.byId.set(record.id, new Run(isLost ? { ...record, state: 'interrupted' } : record, this));
    }
  }

  /** Lets queued runs start. It is called once the server is listening. */
  open(): void {
    this.isOpen = true;
    this.schedule();
  }

  all(): Run[] {
    return [...this.byId.values()];
  }

  find(id: string): Run | undefined {
    return this.byId.get(id);
  }

  /** Stores a new run with its uploaded files, and queues it. */
  async create({ spec, files }: NewRun): Promise<Run> {
    if (this.byId.size + this.beingCreated >= MAX_LISTED) {
      throw new HttpError(429, `The server keeps ${MAX_LISTED} runs at most. Delete some in the workbench`);
    }
    if (files?.some(([path]) => path === spec.model) === false) {
      throw new HttpError(400, `The files do not include the model, ${show(spec.model)}`);
    }
    const id = RunStore.newId();
    const record: RunRecord = {
      id,
      spec,
      createdAt: Date.now(),
      watchToken: newToken(),
      isUploaded: files !== undefined,
      state: 'queued',
      clock: INITIAL_CLOCK,
      printed: '',
    };
    this.beingCreated++;
    try {
      if (files !== undefined) await this.store.saveUpload(id, files);
      await this.locate(record);
      await this.store.saveRecord(record);
    } catch (error) {
      if (files !== undefined) await this.store.remove(id).catch(() => undefined);
      throw error;
    } finally {
      this.beingCreated--;
    }
    const run = new Run(record, this);
    this.byId.set(id, run);
    this.schedule();
    return run;
  }

  async remove(run: Run): Promise<void> {
    this.byId.delete(run.record.id);
    run.stop('cancelled');
    for (const { socket } of run.broadcaster.viewers) socket.terminate();
    await run.flush();
    await this.store.remove(run.record.id);
  }

  /** Finds the file of a run's model: among its uploads, the built-in models or the served folder. */
  locate({ id, spec, isUploaded }: RunRecord): Promise<string> {
    return isUploaded ? this.store.locateUpload(id, spec.model) : this.locateModel(spec.model);
  }

  async locateModel(name: string): Promise<string> {
    return this.settings.builtIn.get(name) ?? fileInside(this.settings.folder, name);
  }

  /** Starts queued runs while there are free slots. A finished run gives up its slot to one that waits. */
  schedule(): void {
    const runs = this.all().sort((one, other) => one.queuedAt - other.queuedAt);
    const next = runs.find(({ record }) => record.state === 'queued');
    if (next === undefined || !this.isOpen) return;
    const occupying = runs.filter(({ hasSlot }) => hasSlot);
    if (occupying.length >= this.settings.slots) {
      // Stopping a run calls this method again.
      occupying.find((run) => run.isFinished)?.stop('interrupted');
      return;
    }
    void next.start();
    this.schedule();
  }

  async close(): Promise<void> {
    this.isOpen = false;
    for (const run of this.all()) if (run.hasSlot) run.stop('interrupted');
    await Promise.all(this.all().map((run) => run.flush()));
  }
}
