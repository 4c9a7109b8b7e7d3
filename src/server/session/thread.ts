import type { MessagePort } from 'node:worker_threads';
import { isCdppModel } from '../../formats/cdpp/files.js';
import { ParallelSimulation } from '../../parallel/api/remote-simulation.js';
import type { Errand } from '../shared/editor-protocol.js';
import { isReplayFile } from '../shared/wire.js';
import { CDPP_FILE_PARAMS, demandInside, paletteBeside } from './related-files.js';
import { perform } from './file-tasks.js';
import { failureOf } from './failure.js';
import { Line } from './server-connection.js';
import type { Assignment } from './messages.js';
import { playBack } from './playback.js';
import { Rig, type Tuning } from './driver.js';
import { Session } from './session.js';
import { Studio } from './views/scene-sampler.js';

export interface ThreadInput {
  readonly assignment: Assignment;
  readonly port: MessagePort;
  readonly pulse: Int32Array;
}

/** All that the piscina worker of one run does. */
export async function runThread({ assignment, port, pulse }: ThreadInput, tuning: Tuning): Promise<void> {
  const { path, spec } = assignment;
  const line = new Line(port, pulse);
  try {
    if (spec === undefined) {
      line.send({ type: 'result', result: await perform(assignment.errand as Errand, assignment) });
    } else if (isReplayFile(path)) {
      await playBack(assignment, line);
    } else {
      for (const [name, value] of isCdppModel(path) ? spec.params : []) {
        if (CDPP_FILE_PARAMS.includes(name)) demandInside(assignment, String(value));
      }
      const rig = await Rig.start(path, spec, tuning, assignment.cluster);
      const session = new Session(rig, await Studio.open(rig, spec, await paletteBeside(assignment)), line);
      const { simulation } = rig;
      tuning.tuneForEventLoop({ savesValues: simulation instanceof ParallelSimulation && simulation.savesValues });
      await session.serve(assignment);
    }
  } catch (error) {
    line.send({ type: 'end', failure: failureOf(error) });
  }
}
