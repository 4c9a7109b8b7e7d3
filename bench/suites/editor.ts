import type { Page } from 'playwright-core';
import { spreadOf } from '../statistics.js';
import type { Suite } from '../suite.js';
import { table } from '../tables.js';
import { quiet, Workbench } from '../workbench-rig.js';

const COMPONENTS = 500;
const FRAMES = 120;

/** A generator and a chain of servers, each of which also rejects jobs to a later one. It has no layout. */
function largeDiagram(): string {
  const components = Array.from({ length: COMPONENTS }, (_, index) => ({
    ...{ id: `c${index}`, name: `station${index}` },
    model: { kind: 'library', name: index === 0 ? 'Generator' : 'Server' },
    params: [{ name: index === 0 ? 'interval' : 'service', value: 'rng.exponential(1)' }],
  }));
  const link = (from: number, port: string, to: number): object => ({
    ...{ id: `${port}${from}`, from: { component: `c${from}`, port } },
    to: { component: `c${to}`, port: 'arrive' },
  });
  const couplings = components
    .slice(1)
    .flatMap((_, from) => [
      link(from, from === 0 ? 'job' : 'depart', from + 1),
      ...(from > 0 && from + 2 < COMPONENTS ? [link(from, 'reject', from + 2)] : []),
    ]);
  return JSON.stringify({ ddml: 1, kind: 'coupled', name: 'Large', components, couplings });
}

/** Runs in the page: from the start of its navigation until all components are painted. */
const OPENED = `(async () => {
  while (document.querySelectorAll('.node').length < ${COMPONENTS}) await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  await new Promise((resolve) => setTimeout(resolve));
  return performance.now();
})()`;

/** Runs in the page: one move of the pointer in each frame, round a circle, holding the middle node or the background. */
const drag = (holdsNode: boolean): string => `(async () => {
  const sheet = document.querySelector('.sheet');
  const centreOf = (element) => (({ x, y, width, height }) => [x + width / 2, y + height / 2])(element.getBoundingClientRect());
  const [x, y] = centreOf(sheet);
  const offCentre = (node) => Math.hypot(centreOf(node)[0] - x, centreOf(node)[1] - y);
  const node = [...document.querySelectorAll('.node')].reduce((best, each) => (offCentre(each) < offCentre(best) ? each : best));
  const send = (type, angle) => (${holdsNode} ? node : sheet).dispatchEvent(new PointerEvent(type, {
    bubbles: true, pointerId: 1, buttons: 1, clientX: x + 150 * Math.sin(angle), clientY: y + 150 * (Math.cos(angle) - 1),
  }));
  const moving = ${holdsNode} ? node : sheet.querySelector('g');
  const [gaps, places] = [[], new Set()];
  send('pointerdown', 0);
  await new Promise((resolve) => setTimeout(resolve, 300));
  for (let frame = 1, beforeMs = await new Promise(requestAnimationFrame); frame <= ${FRAMES}; frame++) {
    send('pointermove', (2 * Math.PI * frame) / ${FRAMES});
    gaps.push(-beforeMs + (beforeMs = await new Promise(requestAnimationFrame)));
    places.add(moving.getAttribute('transform'));
  }
  send('pointerup', 0);
  if (places.size < ${FRAMES} / 2) throw new Error('It has moved in only ' + places.size + ' frames');
  return (1000 * gaps.length) / gaps.reduce((sum, gap) => sum + gap);
})()`;

async function measure(page: Page, address: string): Promise<Record<string, number>> {
  await page.goto('about:blank');
  await quiet();
  await page.goto(address, { waitUntil: 'commit' });
  const found: Record<string, number> = { 'opening the page, ms': await page.evaluate<number>(OPENED) };
  const dragBoth = async (view: string): Promise<void> => {
    await quiet();
    found[`dragging a component, ${view}, frames a second`] = await page.evaluate<number>(drag(true));
    found[`panning, ${view}, frames a second`] = await page.evaluate<number>(drag(false));
  };
  await dragBoth('all in sight');
  for (let step = 0; step < 4; step++) await page.getByRole('application').press('+');
  await dragBoth('close enough to read');
  const layOut = page.getByRole('button', { name: 'Lay out' });
  const startedMs = performance.now();
  await layOut.click();
  await layOut.and(page.locator(':enabled')).waitFor({ timeout: 300_000 });
  found['Lay out, ms'] = performance.now() - startedMs;
  // The next round must not start from this one's draft.
  const undo = page.getByRole('button', { name: 'Undo' });
  while (await undo.isEnabled()) await undo.click();
  return found;
}

/** A diagram of 500 components in the editor. */
export const editor: Suite = ({ rounds }) =>
  Workbench.during(async (workbench) => {
    const [browser, address] = await workbench.withFile('large.ddml.json', largeDiagram());
    const samples: Record<string, number>[] = [];
    for (let round = 0; round < rounds; round++) samples.push(await browser.use((page) => measure(page, address)));
    const entries = Object.keys(samples[0]).map((name) => [name, spreadOf(samples.map((each) => each[name]))] as const);
    const rows = entries.map(([name, { median, min, max }]) => [
      name,
      `${median.toFixed(0)} (${min.toFixed(0)}–${max.toFixed(0)})`,
    ]);
    return { text: table(['measure', 'value'], rows), data: Object.fromEntries(entries) };
  });
