import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { decode, encode } from '@msgpack/msgpack';
import { afterAll, expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { CLI, folderWith } from './index.js';

export const PATIENCE = { timeout: 60_000, interval: 25 };

/** Waits until a value meets the matcher that follows. */
export const soon = (read) => expect.poll(read, PATIENCE);

/** `warpdevs serve` on a free port of the loopback address, until the test ends, or when `atTheEnd` says. */
export async function serve(
  folder,
  { flags = [], cli = CLI, token: chosen = undefined, atTheEnd = onTestFinished } = {},
) {
  const child = spawn(process.execPath, [cli, 'serve', folder, '--port', '0', ...flags], {
    env: { ...process.env, WARPDEVS_TOKEN: chosen },
  });
  const closed = once(child, 'close');
  const stop = (signal = 'SIGTERM') => (child.kill(signal), closed);
  atTheEnd(() => stop());
  const said = { stdout: '', stderr: '' };
  for (const name of Object.keys(said)) child[name].on('data', (data) => (said[name] += data));
  await soon(() => said.stdout + (child.exitCode === null ? '' : said.stderr)).toContain('Ctrl-C');
  const [address, origin, token] = /(http:\S+)\/#token=(\S+)/.exec(said.stdout);
  const request = (method, path, body, as = token) =>
    fetch(`${origin}/api/${path}`, {
      method,
      headers: { authorization: `Bearer ${as}`, ...(body && { 'content-type': 'application/vnd.msgpack' }) },
      body: body && encode(body, { ignoreUndefined: true }),
    });
  const call = async (...args) => {
    const response = await request(...args);
    if (!response.ok) throw new Error(`${response.status} ${await response.text()}`);
    return decode(await response.arrayBuffer());
  };
  const start = (model, { params = {}, files = undefined, ...options } = {}) =>
    call('POST', 'runs', {
      spec: { model, params: Object.entries(params), startsPaused: true, isFilmed: false, ...options },
      files: files && Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]),
    });
  const stateOf = async ({ id }) => (await call('GET', `runs/${id}`)).state;
  const finish = async ({ id }) => {
    await soon(() => stateOf({ id })).toMatch(/done|failed|cancelled/);
    return call('GET', `runs/${id}`);
  };
  const attach = (run, options) => attachTo(`${origin}/api/runs/${run.id}/socket`, { token, ...options });
  return { address, origin, token, said, pid: child.pid, stop, request, call, start, stateOf, finish, attach };
}

/** Gives what gets one server for all tests of a file. It starts when first asked for, and forgets each test's runs. */
export function sharedServer(files) {
  const endings = [];
  const atTheEnd = (ending) => endings.unshift(ending);
  let started;
  afterAll(async () => {
    for (const ending of endings) await ending();
  });
  async function start() {
    const folder = folderWith(files, atTheEnd);
    return { folder, ...(await serve(folder, { atTheEnd })) };
  }
  return async () => {
    const server = await (started ??= start());
    onTestFinished(async () => {
      for (const { id } of await server.call('GET', 'runs')) await server.call('DELETE', `runs/${id}`);
    });
    return server;
  };
}

/** What a page does on its socket, without a browser. It draws at once, unless `draws` is false. */
async function attachTo(url, { token, draws = true, headers = {} }) {
  const socket = new WebSocket(url.replace('http', 'ws'), ['warpdevs', token], { headers });
  onTestFinished(() => socket.terminate());
  const replies = new Map();
  let nextId = 0;
  const send = (message) => socket.send(encode(message, { ignoreUndefined: true }));
  const request = (message) =>
    new Promise((resolve, reject) => {
      replies.set(nextId, ({ answer, error }) => (error === undefined ? resolve(answer) : reject(new Error(error))));
      send({ ...message, id: nextId++ });
    });
  const page = {
    ...{ socket, send, draws, updates: 0, latest: undefined, info: undefined, scenes: [], events: [], missed: 0 },
    order: (verb, details) => request({ type: 'order', command: { verb, ...details } }),
    ask: (verb, details) => request({ type: 'ask', question: { verb, ...details } }),
    look: (scenes, { count = 1, isVisible = true } = {}) => send({ type: 'views', count, isVisible, scenes }),
    reaches: (state) => soon(() => page.latest?.status.state).toBe(state),
  };
  socket.on('message', (bytes) => {
    const message = decode(bytes);
    if (message.type === 'reply') return replies.get(message.id)(message);
    if (message.epoch !== page.latest?.epoch) Object.assign(page, { scenes: [], events: [], missed: 0 });
    Object.assign(page, { latest: message, info: message.info ?? page.info, updates: page.updates + 1 });
    page.missed += message.missed;
    page.scenes.push(...message.scenes.map(([, scene]) => decode(scene)));
    for (const batch of message.samples) for (const event of eventsIn(decode(batch))) page.events.push(event);
    if (page.draws) send({ type: 'drawn' });
  });
  await once(socket, 'open');
  return page;
}

export const numbersIn = (bytes, Type) => new Type(new Uint8Array(bytes).buffer);

export const cellsOf = ({ bytesPerValue, values }) => [
  ...numbersIn(values, { 1: Uint8Array, 4: Float32Array, 8: Float64Array }[bytesPerValue]),
];

function eventsIn({ times, steps, values, isText, texts }) {
  const [allSteps, allValues] = [numbersIn(steps, Uint32Array), numbersIn(values, Float64Array)];
  return Array.from(numbersIn(times, Float64Array), (time, index) => ({
    time,
    step: allSteps[index],
    value: isText[index] === 1 ? texts[allValues[index]] : allValues[index],
  }));
}
