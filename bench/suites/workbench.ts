import { setTimeout } from 'node:timers/promises';
import type { Report } from 'warpdevs';
import type { RunEntry } from '../../dist/src/server/shared/protocol.js';
import type { SceneSpec } from '../../dist/src/server/shared/requests.js';
import { CLI, runNode } from '../contenders.js';
import { spreadOf, type Spread } from '../statistics.js';
import type { Suite } from '../suite.js';
import { milliseconds, table } from '../tables.js';
import { quiet, Workbench, type Attached } from '../workbench-rig.js';

const CELLS: SceneSpec[] = [{ kind: 'cells', grid: 0, channel: 0 }];
const OBSERVERS = 20;
const POINTS = 1_000_000;
const PANNED_FRAMES = 240;
const MEMORY = { seconds: 120, everySeconds: 20 };

interface Timing {
  readonly seconds: number;
  readonly digest: string;
}

async function headless(): Promise<Timing> {
  await quiet();
  const { seconds, digest } = JSON.parse(runNode([CLI, 'run', 'fire', '--json']).stdout) as Report;
  return { seconds: seconds.simulate, digest };
}

/** By the wall clock, from the order to run until it has paused after its last event. As in `run`, the report is not timed. */
async function timed(workbench: Workbench, run: RunEntry, isGoverned = false): Promise<Timing> {
  const driver = await workbench.attach(run);
  await driver.order({ verb: 'governor', isOn: isGoverned });
  await quiet();
  const startedMs = performance.now();
  await driver.order({ verb: 'run', until: Math.floor(run.clock.end) });
  const seconds = ((await driver.paused()) - startedMs) / 1000;
  await driver.order({ verb: 'run' });
  const { outcome } = await workbench.await(run, ({ state }) => state === 'done');
  return { seconds, digest: outcome?.report.digest ?? '' };
}

/** The contenders take turns. Shares are of the first one's speed. */
async function race(
  workbench: Workbench,
  rounds: number,
  contenders: Record<string, () => Promise<Timing>>,
): Promise<{ text: string; data: Record<string, Spread> }> {
  const samples = Object.values(contenders).map((): number[] => []);
  const digests = new Set<string>();
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of Object.values(contenders).entries()) {
      const { seconds, digest } = await contender();
      await workbench.clear();
      samples[index].push(seconds);
      digests.add(digest);
    }
  }
  if (digests.size > 1) throw new Error('The runs gave different results');
  const entries = Object.keys(contenders).map((name, index) => [name, spreadOf(samples[index])] as const);
  const rows = entries.map(([name, spread]) => [
    name,
    milliseconds(spread),
    `${((100 * entries[0][1].median) / spread.median).toFixed(1)}%`,
  ]);
  return { text: table(['run', 'ms', 'speed'], rows), data: Object.fromEntries(entries) };
}

async function observe(workbench: Workbench, run: RunEntry): Promise<Attached[]> {
  const observers = await Promise.all(
    Array.from({ length: OBSERVERS }, () => workbench.attach(run, run.watchToken, CELLS)),
  );
  while (observers.some(({ scenes }) => scenes === 0)) await setTimeout(50);
  return observers;
}

/** Fire 300 with the Governor off. */
export const watching: Suite = ({ rounds }) =>
  Workbench.during(async (workbench) => {
    const [drawn, frames]: number[][] = [[], []];
    const { text, data } = await race(workbench, rounds, {
      headless,
      'served, no view': async () => timed(workbench, await workbench.start('fire')),
      'one cell view in Chromium': async () => {
        const run = await workbench.start('fire');
        const browser = await workbench.open(run, ['Cells']);
        const listen = `window.times = new Set(); addEventListener('drawn', ({ detail }) => times.add(detail.time))`;
        await browser.use((page) => page.evaluate(listen));
        const timing = await timed(workbench, run);
        drawn.push(await browser.use((page) => page.evaluate<number>('[...times].filter((time) => time > 0).length')));
        if (drawn.at(-1) === 0) throw new Error('The view drew nothing');
        return timing;
      },
      [`${OBSERVERS} observers of the cells`]: async () => {
        const run = await workbench.start('fire');
        const observers = await observe(workbench, run);
        const timing = await timed(workbench, run);
        frames.push(observers.reduce((sum, { scenes }) => sum + scenes - 1, 0));
        return timing;
      },
    });
    const [drawnFrames, observedFrames] = [drawn, frames].map(spreadOf);
    return {
      text: `${text}The view drew ${drawnFrames.median} frames, and the observers got ${observedFrames.median} between them.\n`,
      data: { ...data, drawnFrames, observedFrames },
    };
  });

/** The first 100 instants of fire 300, in one page. */
export const governor: Suite = ({ rounds }) =>
  Workbench.during((workbench) => {
    const withViews = (count: number, isGoverned: boolean) => async (): Promise<Timing> => {
      const run = await workbench.start('fire', { until: 100.5 });
      await workbench.open(run, Array<string>(count).fill('Cells'));
      return timed(workbench, run, isGoverned);
    };
    return race(workbench, rounds, {
      'off, no view': withViews(0, false),
      'on, no view': withViews(0, true),
      'on, 1 cell view': withViews(1, true),
      'on, 10 cell views': withViews(10, true),
    });
  });

/** Runs in the page: one step of panning in each frame, to and fro. */
const PAN = `(async () => {
  const lane = document.querySelector('.lane .canvas');
  const [gaps, work] = [[], []];
  let paintings = 0;
  addEventListener('drawn', () => paintings++);
  for (let frame = 0, beforeMs = await new Promise(requestAnimationFrame); frame < ${PANNED_FRAMES}; frame++) {
    const startedMs = performance.now();
    lane.dispatchEvent(new WheelEvent('wheel', { deltaX: frame % 20 < 10 ? -4 : 3.9 }));
    await new Promise(queueMicrotask);
    work.push(performance.now() - startedMs);
    gaps.push(-beforeMs + (beforeMs = await new Promise(requestAnimationFrame)));
  }
  return { gaps, work, paintings };
})()`;

/** A time view with all of a million points in sight. */
export const panning: Suite = ({ rounds }) =>
  Workbench.during(async (workbench) => {
    const run = await workbench.start('walk.mjs', { until: POINTS });
    const driver = await workbench.attach(run);
    await driver.order({ verb: 'track', track: { path: 'Walk', of: 'field', name: 'place' } });
    await driver.order({ verb: 'run' });
    await workbench.await(run, ({ state }) => state === 'done');
    const browser = await workbench.open(run, ['Time view']);
    await browser.use(async (page) => {
      await page.getByRole('button', { name: 'Add a view' }).click();
      await page.getByRole('button', { name: 'Table' }).click();
      await page.getByText(`of ${(POINTS + 1).toLocaleString('en')}`).waitFor();
      await page.getByRole('button', { name: 'Close the view' }).last().click();
    });
    const samples = {
      'frames a second': [] as number[],
      'longest frame, ms': [] as number[],
      'script per frame, ms': [] as number[],
    };
    const sum = (values: number[]): number => values.reduce((total, value) => total + value);
    for (let round = 0; round < rounds; round++) {
      await quiet();
      const { gaps, work, paintings } = await browser.use((page) =>
        page.evaluate<{ gaps: number[]; work: number[]; paintings: number }>(PAN),
      );
      if (paintings < PANNED_FRAMES) throw new Error(`Only ${paintings} frames were painted`);
      samples['frames a second'].push((1000 * gaps.length) / sum(gaps));
      samples['longest frame, ms'].push(Math.max(...gaps));
      samples['script per frame, ms'].push(sum(work) / work.length);
    }
    const entries = Object.entries(samples).map(([name, values]) => [name, spreadOf(values)] as const);
    const rows = entries.map(([name, { median, min, max }]) => [
      name,
      `${median.toFixed(1)} (${min.toFixed(1)}–${max.toFixed(1)})`,
    ]);
    return { text: table(['measure', 'value'], rows), data: Object.fromEntries(entries) };
  });

/** One long run that is filmed for observers, and one that is tracked, with the server's resident memory. */
export const serverMemory: Suite = () =>
  Workbench.during(async (workbench) => {
    const fire = await workbench.start('fire', { until: Infinity, params: [['quantum', 0]] });
    const walk = await workbench.start('walk.mjs');
    await observe(workbench, fire);
    const driver = await workbench.attach(walk);
    await driver.order({ verb: 'track', track: { path: 'Walk', of: 'field', name: 'place' } });
    await driver.order({ verb: 'run' });
    await (await workbench.attach(fire)).order({ verb: 'run' });
    const data = [];
    for (let seconds = 0; seconds <= MEMORY.seconds; seconds += MEMORY.everySeconds) {
      if (seconds > 0) await setTimeout(1000 * MEMORY.everySeconds);
      const [fireTime, tracked] = await Promise.all(
        [fire, walk].map(async (run) => (await workbench.await(run, ({ state }) => state === 'running')).clock.time),
      );
      data.push({ seconds, fireTime, tracked, megabytes: Math.round(workbench.residentMegabytes) });
    }
    const rows = data.map((row) => Object.values(row).map(String));
    return { text: table(['seconds', 'instants of fire', 'events tracked', 'server, MB'], rows), data };
  });
