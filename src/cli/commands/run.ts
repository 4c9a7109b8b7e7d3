// `warpdevs run`: checks the flags and the outputs, hands the model to an engine, and prints the report.
import { setImmediate } from 'node:timers/promises';
import { messageOf } from '../../core/errors.js';
import { isModelRunning } from '../../core/kernel/kernel.js';
import { defineCommand } from '../options/flags.js';
import { readModel } from '../options/model.js';
import { formatJson, formatText } from '../output/format.js';
import type { Output } from '../output/guard.js';
import { OutputWatch } from '../output/lost-output.js';
import { ProgressLine } from '../output/progress-line.js';
import { reserveStandardOutput, warn } from '../output/results.js';
import { neverBlockOnPrinting, standardError, standardOutput } from '../output/standard-streams.js';
import { chooseEngine, optionsFor } from './run/engine.js';
import { mayUpdateActivity, mayUpdateAllocation, type Job } from './run/finish.js';
import { checkRunFlags, RUN_FLAGS, type RunFlags } from './run/flags.js';
import { runOnMainThread } from './run/main-thread.js';

const MODEL_HELP = 'a .ts, .js, .mjs, .ddml.json or CD++ .ma file, or the name of a built-in model';

export default defineCommand(['<model>', MODEL_HELP], RUN_FLAGS, run);

async function run(model: string, flags: RunFlags): Promise<void> {
  if (flags.cluster !== undefined) neverBlockOnPrinting();
  checkRunFlags(flags);
  const { path, params, inputs } = readModel(model, flags);
  const engine = chooseEngine(flags);
  const printJson = flags.json === true ? reserveStandardOutput() : undefined;

  // Most runs have none of these flags, and start sooner without the code for them.
  const hasControl = ['trace', 'log', 'logFormat', 'output', 'interrupts', 'checkpoint'].some((name) => name in flags);
  const control = hasControl ? await (await import('./run/control.js')).planControl(path, params, flags) : undefined;
  const dump = flags.dumpCode === undefined ? undefined : (await import('./run/code-dump.js')).planDump(flags.dumpCode);
  const outputs: Output[] = [
    ...(control?.outputs ?? []),
    ...(dump?.outputs ?? []),
    { flag: '--save-activity', path: flags.saveActivity, updates: mayUpdateActivity },
    { flag: '--save-allocation', path: flags.saveAllocation, updates: mayUpdateAllocation },
  ].filter((each) => each.path !== undefined);
  if (outputs.length > 0) await (await import('../output/guard.js')).guardOutputs(outputs, inputs);

  const line = new ProgressLine(flags.progress);
  const watch = new OutputWatch(outputs, inputs, flags.json === true ? standardError : standardOutput);
  const job: Job = { path, params, flags, line, watch, control: await control?.open() };
  const runAndReport = async (): Promise<void> => {
    const outcome = await warnOfSilentFailures(async () => {
      const options = optionsFor(engine, flags);
      if (engine !== 'threads') return runOnMainThread(job, engine, options);
      return (await import('./run/worker-threads.js')).runOnWorkerThreads(job, options);
    }).finally(() => line.clear());

    if (printJson !== undefined) await printJson(formatJson(outcome));
    else process.stdout.write(formatText(model, { ...outcome, isChecked: flags.checkRollback }));
    if (outcome.failures.length > 0) throw outcome.failures[0];
  };
  await (dump === undefined ? runAndReport() : dump.around(runAndReport));
}

/**
 * A model on this thread may reject a promise that nothing handles, or end the process. Either would pass for a good
 * run, with the status 0, so each gets a warning.
 */
async function warnOfSilentFailures<Result>(run: () => Promise<Result>): Promise<Result> {
  let hasWarned = false;
  const onExit = (status: number): void => {
    if (status !== 0 || !isModelRunning()) return;
    warn(['The model ended the process, so there is no report. Use stopWhen to end a run']);
  };
  const onRejection = (error: unknown): void => {
    if (process.listenerCount('unhandledRejection') > 1 || hasWarned) return;
    hasWarned = true;
    warn([`A promise was rejected, and nothing handled it: ${messageOf(error)}`]);
  };
  process.on('exit', onExit).on('unhandledRejection', onRejection);
  try {
    const result = await run();
    // Rejections are reported between two turns of the event loop.
    await setImmediate();
    return result;
  } finally {
    process.off('exit', onExit);
  }
}
