// Workers that might give other results than the submitter.
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from '@msgpack/msgpack';
import { connect } from '@nats-io/transport-node';
import { expect } from 'vitest';
import {
  atEnd,
  createGate,
  folderWith,
  reportOf,
  startParallel,
  startServer,
  startWorker,
  test,
  warpdevs,
} from '../support/cluster.js';
import { fixture, ROOT } from '../support/index.js';

const GATED = fixture('gated.ts');
const ODD_MATH = `for (const name of ['exp', 'sin']) {
    const own = Math[name];
    Math[name] = (x) => own(x) * (1 + Number.EPSILON);
  }`;
const REFUSAL = `The worker "odd" is refused: its Node ${process.versions.node} gives other results for Math.exp, Math.sin than`;

function startOddWorker(url) {
  const script = join(folderWith({ 'odd.cjs': ODD_MATH }), 'odd.cjs');
  return startWorker(url, 'odd', { env: { NODE_OPTIONS: `--require "${script}"` } });
}

test('a worker whose Math differs is refused by name, and the others carry on', async () => {
  const { url } = await startServer();
  const odd = await startOddWorker(url);
  const alone = await Promise.all(['run', 'sweep'].map((name) => warpdevs([name, GATED, '--cluster', url]).ended));
  expect(alone).toMatchObject(Array(2).fill({ status: 1, stderr: expect.stringContaining(`error: ${REFUSAL}`) }));
  await startWorker(url, 'right');
  expect(await reportOf(warpdevs(['run', GATED, '--json', '--cluster', url]))).toMatchObject({
    parallel: { machines: 1 },
    stderr: expect.stringContaining(`warning: ${REFUSAL}`),
  });
  expect(odd.output.stdout).not.toContain('joined');
});

test('a worker whose Math differs gets no job of a sweep that it joins late, and is named once', async () => {
  const { url } = await startServer();
  await startWorker(url, 'right');
  const gate = createGate();
  const sweep = warpdevs(['sweep', ...gate.args, '--replications', '3', '--cluster', url]);
  await gate.isReached();
  const odd = await startOddWorker(url);
  await sweep.said(REFUSAL);
  await new Promise((resolve) => setTimeout(resolve, 2500));
  gate.open();
  const { status, stderr } = await sweep.ended;
  expect([status, stderr.match(/is refused/g).length, new Set(gate.arrivals()).size]).toEqual([0, 1, 1]);
  expect(odd.output.stdout).not.toContain('joined');
});

test('a model that changes Math itself does so everywhere, and is no reason to refuse a worker', async () => {
  const { url } = await startServer();
  await startWorker(url, 'right');
  const folder = folderWith({
    'model.js': `import { atomic } from 'warpdevs';
      ${ODD_MATH}
      export const summary = () => ({ one: Math.exp(0) });
      export default atomic({ name: 'Idle' });`,
  });
  const args = ['sweep', 'model.js', '--replications', '1', '--json', '--cluster', url];
  const { stdout, stderr } = await warpdevs(args, { cwd: folder }).ended;
  expect([stderr, stdout]).toEqual(['', expect.stringContaining(String(1 + Number.EPSILON))]);
});

test('a worker of the first release, which sends no fingerprint, is refused by name', async () => {
  const { url } = await startServer();
  const client = await connect({ servers: url });
  atEnd(() => client.close());
  const reply = { id: '1', name: 'old', version: 'warpdevs 0.1.0 (build 00000000, Node 20)', cores: 1, busy: 0 };
  client.subscribe('warpdevs.roll-call', { callback: (_, message) => void message.respond(encode(reply)) });
  await expect(startParallel(GATED, { cluster: url })).rejects.toThrow(
    /^The worker "old" is refused: it runs warpdevs 0\.1\.0 \(build 00000000, Node 20\), and this is [^;]*$/,
  );
});

test('a worker of another version is refused by name', async () => {
  const { url } = await startServer();
  const copy = folderWith({});
  cpSync(join(ROOT, 'dist'), join(copy, 'dist'), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  writeFileSync(
    join(copy, 'package.json'),
    JSON.stringify({ ...JSON.parse(readFileSync(join(ROOT, 'package.json'))), version: '7.7.7' }),
  );
  await startWorker(url, 'odd one', { cli: join(copy, 'dist/src/cli/main.js') });
  const refusal = /The worker "odd one" is refused: it runs warpdevs 7\.7\.7 .*, and this is warpdevs \d/;
  expect(await warpdevs(['run', GATED, '--cluster', url]).ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(refusal),
  });
  await startWorker(url, 'right one');
  expect(await reportOf(warpdevs(['run', GATED, '--json', '--cluster', url]))).toMatchObject({
    parallel: { machines: 1 },
    stderr: expect.stringMatching(refusal),
  });
});
