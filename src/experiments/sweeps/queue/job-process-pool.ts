import { JobProcess } from './job-process.js';

/** A worker's hands. Starting one takes about half a second, so a set waits for the next sweep. */
export class JobProcessPool {
  private idle: JobProcess[] | undefined;
  private isClosed = false;

  constructor(
    private readonly program: URL,
    private readonly cores: number,
  ) {
    this.idle = this.startProcesses();
  }

  /** One for each core. */
  take(): JobProcess[] {
    const processes = this.idle ?? this.startProcesses();
    this.idle = undefined;
    return processes;
  }

  /** No other sweep gets them, since a model may have left anything behind. */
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
