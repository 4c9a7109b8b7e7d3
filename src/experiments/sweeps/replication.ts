// Runs one replication of a sweep. This file is the entry point of the threads that `ThreadRunner` starts.
import type { MessagePort } from 'node:worker_threads';
import { workerData } from 'piscina';
import { messageOf } from '../../core/errors.js';
import { condenseSummary, type CdppSummary } from '../../formats/cdpp/summary.js';
import { prepareImports } from '../../formats/loader/import-file.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import { loadPlugIns } from '../../formats/loader/plug-ins.js';
import { printThrough } from '../../parallel/transport/console-relay.js';
import { Simulation } from '../../simulation/api/simulation.js';
import type { PortableOptions } from '../../simulation/options/types.js';
import type { Point } from './design.js';
import { restoreDefaults } from './isolation/defaults.js';
import { EditWatch } from './isolation/edit-watch.js';
import { withLateErrors } from './isolation/late-errors.js';
import type { InputFile } from './ledger/input-file.js';
import { measuresOf, type Measures } from './measures.js';

/** One run of the model, as plain data that can be sent to another thread or process. */
export interface Replication {
  readonly path: string;
  readonly params: Point;
  readonly until: number | undefined;
  readonly options: PortableOptions;
}

export interface ThreadTask {
  readonly replication: Replication;
  /** The port through which the thread passes on what the model prints. */
  readonly console: MessagePort;
}

/** The result of a replication: its measures, or the error that ended it. */
export type Outcome =
  { readonly measures: Measures; readonly warnings: readonly string[] } | { readonly error: string };

/** Runs replications, on local threads (`ThreadRunner`) or on a cluster (`QueueRunner`). */
export interface ReplicationRunner {
  /** How many replications it should be given at a time. */
  readonly capacity: number;
  /** A replication that fails resolves with its error. The promise rejects only if the runner itself cannot go on. */
  run(replication: Replication): Promise<Outcome>;
  /** Abandons the replications that are under way, and frees the runner's resources. */
  close(): Promise<void>;
}

/** On a cluster the list of files is empty, since worker processes have copies that nobody edits. */
const edits = new EditWatch((workerData as InputFile[] | undefined) ?? []);

/** A task that readies the thread for importing model files. */
export const prepare = prepareImports;

/** The task that runs one replication. */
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
  // Without the simulated time, a warning reads the same in every replication, and so is shown only once.
  const onWarning = (text: string): void => void warnings.push(text.replace(/ at time [^ ]+:/, ':'));
  const simulation = new Simulation(file.build(), { ...plugIns, onWarning });
  const finish = async (): Promise<unknown> => {
    const stopWhen = file.hasStopCondition ? file.stopConditions() : undefined;
    simulation.run({ until: until ?? file.until, stopWhen });
    return await file.summarize(simulation);
  };
  const summary = await finish().finally(() => simulation.partition.parameters.undoOwnChanges());
  const numbers =
    file.cdpp === undefined ? summary : condenseSummary(summary as CdppSummary, file.cdpp.outline.outputs);
  return { measures: measuresOf(numbers), warnings: [...file.warnings, ...warnings, ...edits.warningsOfData()] };
}
