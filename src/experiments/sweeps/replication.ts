import type { MessagePort } from 'node:worker_threads';
import { workerData } from 'piscina';
import { messageOf } from '../../core/errors.js';
import { condenseSummary, type CdppSummary } from '../../formats/cdpp/summary.js';
import { prepareImports } from '../../formats/loader/import-file.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import { loadPlugIns, type PortableOptions } from '../../formats/loader/plug-ins.js';
import { printThrough } from '../../parallel/transport/console-relay.js';
import { Simulation } from '../../simulation/api/simulation.js';
import type { Point } from './design.js';
import { restoreDefaults } from './isolation/defaults.js';
import { EditWatch } from './isolation/edit-watch.js';
import { withLateErrors } from './isolation/late-errors.js';
import type { InputFile } from './ledger/input-file.js';
import { measuresOf, type Measures } from './measures.js';

/** One run, as plain data. */
export interface Replication {
  readonly path: string;
  readonly params: Point;
  readonly until: number | undefined;
  readonly options: PortableOptions;
}

export interface ThreadTask {
  readonly replication: Replication;
  /** For what the model prints. */
  readonly console: MessagePort;
}

export type Outcome =
  { readonly measures: Measures; readonly warnings: readonly string[] } | { readonly error: string };

/** Whatever runs replications somewhere. */
export interface ReplicationRunner {
  /** How many it should be given at a time. */
  readonly capacity: number;
  /** A failed replication is an outcome too. */
  run(replication: Replication): Promise<Outcome>;
  /** Gives up whatever is under way. */
  close(): Promise<void>;
}

/** On a cluster there are none to watch, since its workers have copies. */
const edits = new EditWatch((workerData as InputFile[] | undefined) ?? []);

export const prepare = prepareImports;

export async function replicate(task: ThreadTask): Promise<Outcome> {
  const stopRelaying = printThrough(task.console);
  try {
    return await withLateErrors(() => measure(task.replication));
  } catch (error) {
    return { error: messageOf(error) };
  } finally {
    stopRelaying();
  }
}

async function measure({ path, params, until, options }: Replication): Promise<Outcome> {
  const [file, plugIns] = await edits.whileLoading(
    async () => [await ModelFile.load(path, params, restoreDefaults), await loadPlugIns(options)] as const,
  );
  const warnings: string[] = [];
  // Without its time, a warning reads the same in every replication, and so is shown once.
  const onWarning = (text: string): void => void warnings.push(text.replace(/ at time [^ ]+:/, ':'));
  const simulation = new Simulation(file.build(), { ...plugIns, onWarning });
  const finish = async (): Promise<unknown> => {
    const stopWhen = file.hasStopCondition ? file.stopConditions() : undefined;
    simulation.run({ until: until ?? file.until, stopWhen });
    return await file.summarize(simulation);
  };
  const summary = await finish().finally(() => simulation.controls.partition.restoreParameters());
  const numbers =
    file.cdpp === undefined ? summary : condenseSummary(summary as CdppSummary, file.cdpp.outline.outputs);
  return { measures: measuresOf(numbers), warnings: [...file.warnings, ...warnings, ...edits.warningsOfData()] };
}
