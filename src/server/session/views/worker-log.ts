import type { Scenes, WorkerReading } from '../../shared/protocol.js';
import type { SimulationDriver } from '../driver.js';

const MAX_READINGS = 120;

/** Keeps the recent statistics of a parallel run's workers, for the workers view. */
export class WorkerLog {
  private readonly readings: WorkerReading[] = [];

  constructor(private readonly driver: SimulationDriver) {}

  /** Takes a reading and returns the recent ones. A run on one core has none. */
  async read(): Promise<Scenes['workers'] | undefined> {
    const { driver, readings } = this;
    const { parallel, time } = driver;
    if (parallel === undefined) return undefined;
    const statistics = (await parallel.pool.all.statistics()).flat();
    const { sizes } = await driver.sampleStates({});
    const inFlight = driver.clocksInFlight;
    const gvt = Math.min(inFlight?.gvt ?? time, time);
    const workers = statistics.map(({ committed, executed, rollbacks }, worker) => ({
      // A worker that has nothing to do is at GVT, however old its last step is.
      time: Math.max(gvt, inFlight?.times[worker] ?? time),
      models: sizes[worker],
      committed,
      executed,
      rollbacks,
    }));
    if (readings.at(-1)?.workers.every(({ executed }, worker) => executed === workers[worker].executed) !== true) {
      readings.push({ gvt, relocations: parallel.migration.relocations, workers });
    }
    if (readings.length > MAX_READINGS) readings.shift();
    return { sync: parallel.choice.sync, readings };
  }
}
