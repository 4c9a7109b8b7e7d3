import { JobProcess } from './job-process.js';

/** Provides sweeps with job processes. Starting one takes about half a second, so an idle set is kept ready. */
export class JobProcessPool {
  private idle: JobProcess[] | undefined;
  private isClosed = false;

  constructor(
    private readonly program: URL,
    private readonly cores: number,
  ) {
    this.idle = this.startProcesses();
  }

  /** Returns a job process for each core. */
  take(): JobProcess[] {
    const processes = this.idle ?? this.startProcesses();
    this.idle = undefined;
    return processes;
  }

  /**
   * Kills the processes of a sweep, and starts a fresh set. They are never reused, since a model may leave any state
   * behind.
   */
  async release(processes: readonly JobProcess[]): Promise<void> {
    await Promise.all(processes.map((jobProcess) => jobProcess.stop()));
    if (!this.isClosed) this.idle ??= this.startProcesses();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.release(this.idle ?? []);
  }

  private startProcesses(): JobProcess[] {
    return Array.from({ length: this.cores }, () => new JobProcess(this.program));
  }
}
