import { setTimeout } from 'node:timers/promises';
import { FileError, messageOf, ModelError, show, UsageError } from '../../core/errors.js';
import { writeAtomically } from '../../files/writing/atomic-write.js';
import { Client } from '../../server/shared/client.js';
import { HttpError } from '../../server/shared/http-error.js';
import { isFinished, type RunEntry } from '../../server/shared/protocol.js';
import type { NewRun, RunSpec } from '../../server/shared/requests.js';
import { RECORDING_ENDING } from '../../server/shared/wire.js';
import { PROTOCOL_NAMES } from '../../simulation/options/protocols.js';
import { FORMALISMS, RELOCATORS } from '../../simulation/options/table.js';
import { Interrupted, withCtrlC } from '../interruption.js';
import { AS_FOR_RUN, defineCommand, flag, type FlagValues } from '../options/flags.js';
import { BUILT_IN_MODELS, CDPP_FLAGS, MODEL_ARGUMENT, MODEL_FLAGS, readModel } from '../options/model.js';
import { asForRun, runOptionsIn, withRunOptions } from '../options/run-options.js';
import { formatJson, formatText } from '../output/format.js';
import { guardOutputs } from '../output/guard.js';
import { ProgressLine } from '../output/progress-line.js';
import { bundleModel, type Bundle } from './submit/model-bundle.js';

const POLL_MS = 150;
/** A run goes on without its client, so a break in the connection is waited out. */
const RECONNECT_MS = 30_000;

const FLAGS = withRunOptions('submit', {
  ...CDPP_FLAGS,
  server: {
    ...flag.text('<url>', 'as "serve" prints it; without its token, WARPDEVS_TOKEN is used'),
    isRequired: true,
  },
  file: flag.list('<path>', 'another file that the model reads; may be repeated'),
  param: MODEL_FLAGS.param,
  params: flag.text('<file>', 'lines of key=value'),
  until: flag.time(AS_FOR_RUN),
  ...asForRun('seed'),
  formalism: flag.choice('<name>', AS_FOR_RUN, FORMALISMS),
  ...asForRun('resolution'),
  scheduler: flag.text('<name>', 'a built-in one'),
  workers: flag.wholeNumber('<number>', 'on the server', 1, 64),
  sync: flag.choice('<protocol>', AS_FOR_RUN, PROTOCOL_NAMES),
  relocator: flag.choice('<name>', AS_FOR_RUN, RELOCATORS),
  record: flag.text('<file>', 'film its cells or its map, and save the recording as this .warprec file'),
  json: flag.switch('print one JSON object'),
  progress: flag.switch('show progress even if standard error is no terminal'),
});

export default defineCommand(MODEL_ARGUMENT, FLAGS, submit);

async function submit(model: string, flags: FlagValues<typeof FLAGS>): Promise<void> {
  const { file = [], until, record, json, progress } = flags;
  const client = clientOf(flags.server);
  if (record?.endsWith(RECORDING_ENDING) === false) throw new UsageError(`--record takes a ${RECORDING_ENDING} file`);
  const { path, params, inputs } = readModel(model, flags);
  await guardOutputs([{ flag: '--record', path: record }], inputs);
  const bundle: Bundle = BUILT_IN_MODELS.has(model) ? { model, params } : await bundleModel(path, params, file);
  const spec = {
    ...runOptionsIn('submit', flags),
    until,
    model: bundle.model,
    params: Object.entries(bundle.params),
    startsPaused: false,
    isFilmed: record !== undefined,
  } as RunSpec;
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

/** Polls the run and shows its progress, until it has finished. */
async function follow(client: Client, id: string, line: ProgressLine, isLeaving: () => boolean): Promise<RunEntry> {
  let showProgress = line.follow(Infinity);
  let lastState = '';
  let heardMs = performance.now();
  for (; ; await setTimeout(POLL_MS)) {
    const entry = await client.call<RunEntry>('GET', `runs/${id}`).catch((error: unknown) => {
      const isOverdue = performance.now() - heardMs > RECONNECT_MS;
      if (error instanceof HttpError || isLeaving() || isOverdue) explain(error, client);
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
