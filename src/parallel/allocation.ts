/** Gives each worker a block of consecutive models. With more workers than models, some blocks are empty. */
export class Blocks {
  constructor(
    private readonly modelCount: number,
    private readonly workerCount: number,
  ) {}

  /** The first model of a worker. The one after the last worker is the number of models. */
  firstOf(worker: number): number {
    return Math.ceil((worker * this.modelCount) / this.workerCount);
  }

  workerOf(model: number): number {
    return Math.floor((model * this.workerCount) / this.modelCount);
  }
}
