import { basename, resolve } from 'node:path';
import { logTracer, outputTracer, partiesOf, spellId } from '../cdpp/logs/writer.js';
import { traceFile } from '../files/trace-file.js';
import { ModelFile } from '../loading/model-file.js';
import { UsageError } from '../model/errors.js';
import type { Params } from '../model/port-list.js';
import type { Tracer } from '../tracing/tracer.js';
import type { LogFlags } from './cdpp-flags.js';
import { writeResult } from './output.js';

const INPUT_FILE = /\.(ma|ev|val|map|inc|pal)$/i;

/** They are traces, so they stream, and carry on after a checkpoint. */
export async function logTracersOf(
  path: string,
  params: Params,
  { log, logFormat, output }: LogFlags,
): Promise<Tracer[]> {
  const { cdpp } = await ModelFile.load(path, params);
  if (cdpp === undefined) throw new UsageError('--log and --output are for .ma files. Other models have --trace');
  if (logFormat !== undefined && log === undefined) throw new UsageError('--log-format needs --log');
  for (const [flag, file] of Object.entries({ '--log': log, '--output': output })) {
    if (file !== undefined && INPUT_FILE.test(file)) {
      throw new UsageError(`${flag} would write over ${file}, which looks like a part of the model`);
    }
  }
  if (log !== undefined && output !== undefined && resolve(log) === resolve(output)) {
    throw new UsageError('--log and --output need a file each');
  }
  const parties = partiesOf(cdpp.outline);
  const tracers = output === undefined ? [] : [traceFile((write) => outputTracer(cdpp.outline, write), output)];
  if (log === undefined) return tracers;
  if (logFormat !== 'indexed') return [...tracers, traceFile((write) => logTracer(parties, write), log)];
  const keepers = parties.filter(({ outline }) => outline.kind !== 'instance');
  writeResult(
    log,
    ['[logfiles]\n', ...keepers.map(({ outline, id }) => `${outline.name} : ${basename(log)}${spellId(id)}\n`)].join(
      '',
    ),
  );
  return [
    ...tracers,
    ...keepers.map((party) => traceFile((write) => logTracer(parties, write, party), log + spellId(party.id))),
  ];
}
