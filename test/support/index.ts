import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { atomic, coupled, field, port } from 'warpdevs';
import { ParallelSimulation } from 'warpdevs/parallel';
import { SCHEDULER_NAMES } from '../../dist/src/core/schedulers/catalogue.js';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const CLI = join(ROOT, 'dist/src/cli/main.js');
export const SCHEDULERS = SCHEDULER_NAMES;

/** Asks for every case in every set-up, and for far more random cases. By default each case gets a rotating sample. */
export const FULL = process.env.WARPDEVS_EXHAUSTIVE_TESTS === '1';

/** Each cluster reserves memory for its history. The default is so much that every new one starts a full garbage collection. */
export const SMALL_HISTORY = { historyLimit: 4 };

/** `savings` are the ways of saving state that are sound for the model. */
export function parallelSetups(caseIndex, savings) {
  const scheduler = (index) => SCHEDULERS[(3 * caseIndex + index) % SCHEDULERS.length];
  const lockstep = [1, 2, 3].flatMap((workers) =>
    SCHEDULERS.map((_, index) => ({ sync: 'lockstep', workers, scheduler: scheduler(index) })),
  );
  const optimistic = optimisticSetups(savings).map((setup, index) => ({
    ...setup,
    sync: 'optimistic',
    scheduler: scheduler(index),
  }));
  if (FULL) return [...lockstep, ...optimistic];
  // With one number of workers, both can run on the same threads. They take turns at having them fresh.
  const chosen = optimistic[(7 * caseIndex) % optimistic.length];
  const pair = [{ sync: 'lockstep', workers: chosen.workers, scheduler: scheduler(1) }, chosen];
  return caseIndex % 2 === 0 ? pair : pair.reverse();
}

export function optimisticSetups(savings) {
  return [2, 3, 8].flatMap((workers) =>
    [false, true].flatMap((memoize) => savings.map((stateSaving) => ({ workers, memoize, stateSaving }))),
  );
}

export const fixture = (name) => join(ROOT, 'test/fixtures', name);

export async function startParallel(file, options, atTheEnd = onTestFinished) {
  const simulation = await ParallelSimulation.start(file, options);
  atTheEnd(() => simulation.close());
  return simulation;
}

export async function runParallel(file, options, until) {
  const simulation = await ParallelSimulation.start(file, options);
  try {
    return { ...resultOf(await simulation.run({ until })), summary: await simulation.summary() };
  } finally {
    await simulation.close();
  }
}

/** A result for each set-up. Threads are slow to start, so set-ups with the same number of workers share them. */
export async function runInSetups(file, setups, options, until) {
  const results = [];
  for (const workers of new Set(setups.map((setup) => setup.workers))) {
    const [first, ...others] = setups.filter((setup) => setup.workers === workers);
    const simulation = await ParallelSimulation.start(file, { ...options, ...first });
    const run = async () => ({ ...resultOf(await simulation.run({ until })), summary: await simulation.summary() });
    try {
      results.push(await run());
      for (const setup of others) {
        await simulation.reset(Object.fromEntries(Object.entries(setup).filter(([name]) => name !== 'workers')));
        results.push(await run());
      }
    } finally {
      await simulation.close();
    }
  }
  return results;
}

/** The part of a report that must not depend on how the model was run. */
export function resultOf({ time, transitions, messages, digest }) {
  return { time, transitions, messages, digest };
}

/** A folder outside the checkout, removed after the test, or when `atTheEnd` says. */
export function folderWith(files, atTheEnd = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'warpdevs-test-'));
  atTheEnd(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function cli(args, cwd = ROOT, timeout = 100_000) {
  return spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8', timeout, maxBuffer: 1 << 28 });
}

export function cliJson(args, cwd = ROOT) {
  const { status, stdout, stderr } = cli(['run', ...args, '--json'], cwd);
  if (status !== 0) throw new Error(`Exit status ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** Sends Ctrl-C as soon as the run has written `cue` to standard error. */
export function interrupt(args, cue) {
  const child = spawn(process.execPath, [CLI, 'run', ...args], { stdio: ['ignore', 'ignore', 'pipe'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (data) => {
    stderr += data;
    if (!child.killed && stderr.includes(cue)) child.kill('SIGINT');
  });
  return new Promise((resolve) => child.on('close', (status) => resolve({ status, stderr })));
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}

/** The result of a run, or what the user would read of its failure. */
export function outcomeOf(run) {
  try {
    return resultOf(run());
  } catch ({ name, message, path, time, function: inFunction }) {
    return { name, message, path, time, inFunction };
  }
}

/** Sends each `[time, ...messages]` of its script. */
export function scripted(script, outputPort = port()) {
  return atomic({
    name: 'Scripted',
    outputs: { out: outputPort },
    state: { next: 0 },
    timeAdvance: (s) => (s.next < script.length ? script[s.next][0] - s.time : Infinity),
    output: (s, out) => script[s.next].slice(1).forEach((message) => out.out(message)),
    internal: (s) => void s.next++,
  });
}

/** Keeps each bag as `[time, ...messages]`. */
export function recorder(inputPort = port()) {
  return atomic({
    name: 'Recorder',
    inputs: { in: inputPort },
    state: { log: field.value(() => []) },
    external: (s, inputs) => void s.log.push([s.time, ...inputs.in]),
  });
}

/** `source.out` coupled to `sink.in`. */
export function pipe(source, sink, transfer) {
  return coupled('Pipe', {}, (root) =>
    root.connect(root.add('source', source).out.out, root.add('sink', sink).in.in, transfer),
  );
}
