import { setTimeout } from 'node:timers/promises';
import { FileError, messageOf, ModelError, show, UsageError } from '../../../core/errors.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { writeAtomically } from '../../../files/writing/atomic-write.js';
import { Client } from '../../../server/shared/client.js';
import type { RunEntry } from '../../../server/shared/protocol.js';
import { HttpError } from '../../../server/shared/http-error.js';
import type { NewRun, RunSpec } from '../../../server/shared/requests.js';
import { isFinished, RECORDING_ENDING } from '../../../server/shared/wire.js';
import { BUILT_IN_NAMES, locateModel } from '../../options/model.js';
import { cdppParams, type CdppFlags } from '../../options/cdpp-flags.js';
import { formatJson, formatText } from '../../output/format.js';
import { Interrupted, withCtrlC } from '../../interruption.js';
import { bundleModel } from './model-bundle.js';
import { guardOutputs } from '../../output/guard.js';
import { readParams } from '../../options/params-file.js';
import { ProgressLine } from '../../output/progress-line.js';

const POLL_MS = 150;
/** A run goes on without its client, so a break in the connection is waited out. */
const RECONNECT_MS = 30_000;

export interface SubmitFlags extends CdppFlags, Omit<RunSpec, 'model' | 'params' | 'startsPaused' | 'isFilmed'> {
  readonly server: string;
  readonly file?: readonly string[];
  readonly param?: Params;
  readonly params?: string;
  readonly record?: string;
  readonly json?: boolean;
  readonly progress?: boolean;
}

export async function submitCommand(model: string, flags: SubmitFlags): Promise<void> {
  const { server, file = [], param, params: paramsFile, record, json, progress = false, ...others } = flags;
  const { events, classes, cdppQuirks, cdppSkipPending, ...options } = others;
  const client = clientOf(server);
  if (record?.endsWith(RECORDING_ENDING) === false) throw new UsageError(`--record takes a ${RECORDING_ENDING} file`);
  const given = {
    ...readParams(paramsFile, param),
    ...cdppParams(model, { events, classes, cdppQuirks, cdppSkipPending }),
  };
  const path = locateModel(model);
  await guardOutputs([{ flag: '--record', path: record }], { model: path, flags, values: Object.values(given) });
  const bundle = BUILT_IN_NAMES.includes(model)
    ? { model, params: given, files: undefined }
    : await bundleModel(path, given, file);
  const params = Object.entries(bundle.params) as RunSpec['params'];
  const spec = { ...options, model: bundle.model, params, startsPaused: false, isFilmed: record !== undefined };
  const { id, watchToken } = await client
    .call<RunEntry>('POST', 'runs', { spec, files: bundle.files } satisfies NewRun)
    .catch((error: unknown) => explain(error, client));
  process.stderr.write(`Observers can watch at ${client.origin}/#run=${id}&token=${watchToken}\n`);
  const line = new ProgressLine(progress);
  let cancelling: Promise<unknown> | undefined;
  const { state, failure, outcome, printed } = await withCtrlC(
    () => void (cancelling ??= client.call('POST', `runs/${id}/cancel`).catch(() => undefined)),
    () => follow(client, id, line, () => cancelling !== undefined),
  ).finally(() => line.clear());
  process.stderr.write(printed);
  if (cancelling !== undefined) throw new Interrupted();
  if (failure?.isUsage === true) throw new UsageError(failure.message);
  if (outcome === undefined) {
    const message = failure?.message ?? `The run was ${state} on the server`;
    throw Object.assign(new ModelError(message), { stack: failure?.frames?.map((frame) => `    ${frame}`).join('\n') });
  }
  const result = { ...outcome, params: Object.fromEntries(outcome.params), failures: [] };
  process.stdout.write(json === true ? formatJson(result) : formatText(model, result));
  if (record !== undefined) await saveRecording(client, id, record);
}

function clientOf(server: string): Client {
  const url = URL.canParse(server) ? new URL(server) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol)) {
    throw new UsageError(`--server takes the address that "warpdevs serve" prints, not ${show(server)}`);
  }
  const token = new URLSearchParams(url.hash.slice(1)).get('token') ?? process.env.WARPDEVS_TOKEN;
  if (token === undefined) throw new UsageError('The address has no #token=…, and WARPDEVS_TOKEN is not set');
  return new Client(url.origin, token);
}

async function follow(client: Client, id: string, line: ProgressLine, isLeaving: () => boolean): Promise<RunEntry> {
  let [showProgress, lastState, heardMs] = [line.follow(Infinity), '', performance.now()];
  for (; ; await setTimeout(POLL_MS)) {
    const entry = await client.call<RunEntry>('GET', `runs/${id}`).catch((error: unknown) => {
      if (error instanceof HttpError || isLeaving() || performance.now() - heardMs > RECONNECT_MS)
        explain(error, client);
    });
    if (entry === undefined) continue;
    heardMs = performance.now();
    const { state, clock } = entry;
    if (isFinished(state)) return entry;
    if (state !== lastState && state !== 'running') line.note(`${state} on the server`);
    if (state !== lastState) showProgress = line.follow(clock.end);
    else if (state === 'running') showProgress?.(clock);
    lastState = state;
  }
}

async function saveRecording(client: Client, id: string, path: string): Promise<void> {
  try {
    writeAtomically(path, new Uint8Array(await client.download('GET', `runs/${id}/recording`)));
  } catch (cause) {
    throw new FileError(`Cannot write ${path}: ${messageOf(cause)}. The server still has the recording`, { cause });
  }
}

function explain(error: unknown, { origin }: Client): never {
  if (!(error instanceof HttpError)) {
    throw new FileError(`Cannot reach ${origin}: ${messageOf((error as Error).cause ?? error)}`);
  }
  throw new (error.statusCode === 400 ? UsageError : FileError)(`The server refused: ${error.message}`);
}
