import type { MessagePort } from 'node:worker_threads';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { ParallelSimulation } from '../../parallel.js';
import { isReplayFile } from '../shared/wire.js';
import { SimulationDriver, type Tuning } from './driver.js';
import { failureOf } from './failure.js';
import { performFileTask } from './file-tasks.js';
import type { Assignment, RunAssignment } from './messages.js';
import { playBack } from './playback.js';
import { CDPP_FILE_PARAMS, paletteBeside, requireInsideFolder } from './related-files.js';
import { ServerConnection } from './server-connection.js';
import { Session } from './session.js';
import { SceneSampler } from './views/scene-sampler.js';

/** What the supervisor hands to the thread. */
export interface ThreadInput {
  readonly assignment: Assignment;
  readonly port: MessagePort;
  readonly heartbeat: Int32Array;
}

/** The main function of the thread in a run's process. It performs a file task, plays a file back, or simulates. */
export async function runThread({ assignment, port, heartbeat }: ThreadInput, tuning: Tuning): Promise<void> {
  const server = new ServerConnection(port, heartbeat);
  try {
    if ('task' in assignment) {
      server.send({ type: 'result', result: await performFileTask(assignment.task, assignment) });
    } else if (isReplayFile(assignment.path)) {
      await playBack(assignment, server);
    } else {
      await simulate(assignment, server, tuning);
    }
  } catch (error) {
    server.send({ type: 'end', failure: failureOf(error) });
  }
}

async function simulate(assignment: RunAssignment, server: ServerConnection, tuning: Tuning): Promise<void> {
  const { path, spec, cluster } = assignment;
  for (const [name, value] of isCdppModel(path) ? spec.params : []) {
    if (CDPP_FILE_PARAMS.includes(name)) requireInsideFolder(assignment, String(value));
  }
  const driver = await SimulationDriver.start(path, spec, tuning, cluster);
  const sampler = await SceneSampler.open(driver, spec, await paletteBeside(assignment));
  const { simulation } = driver;
  tuning.tuneForEventLoop({ savesValues: simulation instanceof ParallelSimulation && simulation.savesValues });
  await new Session(driver, sampler, server).serve(assignment);
}
