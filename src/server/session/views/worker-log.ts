import type { Scenes, WorkerReading } from '../../shared/protocol.js';
import type { Rig } from '../driver.js';

const MOST_READINGS = 120;

/** The recent past of the workers of a parallel run. */
export class WorkerLog {
  private readonly readings: WorkerReading[] = [];

  constructor(private readonly rig: Rig) {}

  async read(): Promise<Scenes['workers'] | undefined> {
    const { rig, readings } = this;
    const { crew, time } = rig;
    if (crew === undefined) return undefined;
    const statistics = (await crew.placements.all('statistics')).flat();
    const { sizes } = await rig.sampleStates({});
    const inFlight = rig.clocksInFlight;
    const gvt = Math.min(inFlight?.gvt ?? time, time);
    const workers = statistics.map(({ committed, executed, rollbacks }, worker) => ({
      // A worker that has nothing to do is at GVT, however old its last step is.
      time: Math.max(gvt, inFlight?.times[worker] ?? time),
      ...{ models: sizes[worker], committed, executed, rollbacks },
    }));
    if (readings.at(-1)?.workers.every(({ executed }, worker) => executed === workers[worker].executed) !== true) {
      readings.push({ gvt, relocations: crew.migration.relocations, workers });
    }
    if (readings.length > MOST_READINGS) readings.shift();
    return { sync: crew.sync, readings };
  }
}
