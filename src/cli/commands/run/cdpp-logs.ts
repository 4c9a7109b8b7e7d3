import { basename } from 'node:path';
import { UsageError } from '../../../core/errors.js';
import type { Params } from '../../../core/modelling/port-list.js';
import type { Tracer } from '../../../core/tracing/tracer.js';
import { traceFile } from '../../../files/trace-file.js';
import { loggedModelsOf, logTracer, outputTracer, spellId } from '../../../formats/cdpp/logs/writer.js';
import { ModelFile } from '../../../formats/loader/model-file.js';
import type { Output } from '../../output/guard.js';
import { writeResult } from '../../output/results.js';
import type { RunFlags } from './flags.js';

const INPUT_FILE = /\.(ma|ev|val|map|inc|pal)$/i;

/** Nothing is written until `tracers` is called. */
type LogPlan = { readonly outputs: readonly Output[]; tracers(): Tracer[] };

/** Plans CD++'s log and output file. They are written by tracers, so they stream, and carry on after a checkpoint. */
export async function planLogs(path: string, params: Params, { log, logFormat, output }: RunFlags): Promise<LogPlan> {
  const { cdpp } = await ModelFile.load(path, params);
  if (cdpp === undefined) throw new UsageError('--log and --output are for .ma files. Other models have --trace');
  if (logFormat !== undefined && log === undefined) throw new UsageError('--log-format needs --log');
  for (const [flag, file] of Object.entries({ '--log': log, '--output': output })) {
    if (file !== undefined && INPUT_FILE.test(file)) {
      throw new UsageError(`${flag} would write over ${file}, which looks like a part of the model`);
    }
  }
  const models = loggedModelsOf(cdpp.outline);
  const withOwnFiles = logFormat === 'indexed' ? models.filter(({ outline }) => outline.kind !== 'instance') : [];
  const tracersOfLog = (file: string): Tracer[] => {
    if (logFormat !== 'indexed') return [traceFile((write) => logTracer(models, write), file)];
    const lines = withOwnFiles.map(({ outline, id }) => `${outline.name} : ${basename(file)}${spellId(id)}\n`);
    writeResult(file, ['[logfiles]\n', ...lines].join(''));
    return withOwnFiles.map((model) => traceFile((write) => logTracer(models, write, model), file + spellId(model.id)));
  };
  return {
    outputs: [
      { flag: '--log', path: log, isTrace: logFormat !== 'indexed' },
      ...withOwnFiles.map(({ id }) => ({ flag: '--log', path: `${log}${spellId(id)}`, isTrace: true })),
      { flag: '--output', path: output, isTrace: true },
    ],
    tracers: () => [
      ...(output === undefined ? [] : [traceFile((write) => outputTracer(cdpp.outline, write), output)]),
      ...(log === undefined ? [] : tracersOfLog(log)),
    ],
  };
}
