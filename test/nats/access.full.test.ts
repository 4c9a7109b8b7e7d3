import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nkeys } from '@nats-io/transport-node';
import { expect } from 'vitest';
import {
  folderWith,
  reportOf,
  startCluster,
  startParallel,
  startServer,
  startWorker,
  test,
  testInTurn,
  warpdevs,
} from '../support/cluster.js';
import { cliJson, fixture, resultOf, ROOT } from '../support/index.js';
import { serve } from '../support/server.js';

const JOB = [fixture('gated.ts'), '--until', '9', '--json'];
const EXAMPLES = join(ROOT, 'docs/examples');

test('a password gets through, from the URL or the environment, and is never printed', async () => {
  const { url } = await startServer('authorization { user: "someone", password: "s3cr@t,word" }');
  const withPassword = (password) => url.replace('//', `//someone:${password}@`);
  const worker = await startWorker(url, 'w', { env: { NATS_USER: 'someone', NATS_PASSWORD: 's3cr@t,word' } });
  const urls = [withPassword('s3cr%40t,word'), withPassword('s3cr-wrong'), withPassword('s3cr/et'), url];
  const outcomes = await Promise.all(urls.map((each) => warpdevs(['run', ...JOB, '--cluster', each]).ended));
  expect(outcomes.map(({ status }) => status)).toEqual([0, 1, 2, 1]);
  expect(outcomes[1].stderr).toMatch(/Cannot connect .*Authorization/i);
  expect(JSON.stringify([outcomes, worker.output])).not.toContain('s3cr');
});

test('the seed of an nkey gets through, and a subject that is forbidden is named', async () => {
  const member = nkeys.createUser();
  const guest = nkeys.createUser();
  const { url } = await startServer(`authorization { users: [{ nkey: ${member.getPublicKey()} },
    { nkey: ${guest.getPublicKey()}, permissions: { publish: { deny: "warpdevs.run.>" } } }] }`);
  const folder = folderWith({ member: member.getSeed(), guest: guest.getSeed() });
  await startWorker(url, 'w', { flags: ['--creds', join(folder, 'member')] });
  const runAs = (name) => warpdevs(['run', ...JOB, '--cluster', url, '--creds', name], { cwd: folder }).ended;
  expect(await runAs('member')).toMatchObject({ status: 0 });
  expect(await runAs('guest')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/refused: Permissions.*warpdevs.run/),
  });
});

test("the manual's locked-down cluster serves its members, and nobody else", async () => {
  const folder = folderWith({});
  execFileSync('sh', [join(EXAMPLES, 'certificates.sh'), 'IP:127.0.0.1'], { cwd: folder, stdio: 'pipe' });
  const config = readFileSync(join(EXAMPLES, 'cluster.conf'), 'utf8').replace(/^(listen|jetstream).*/gm, '');
  const url = (await startServer(config, { folder })).url.replace('nats', 'tls');
  const as = (name) =>
    Object.entries({ ca: 'ca.pem', cert: `${name}.pem`, key: `${name}.key` }).flatMap(([flag, file]) => [
      `--tls-${flag}`,
      join(folder, file),
    ]);
  await Promise.all(['node1', 'node2'].map((name) => startWorker(url, name, { flags: as(name) })));
  const run = await reportOf(warpdevs(['run', ...JOB, '--cluster', url, ...as('desk'), '--checkpoint-every', '0']));
  expect([run.result.digest, run.parallel.machines, run.stderr]).toEqual([
    (await reportOf(warpdevs(['run', ...JOB]))).result.digest,
    2,
    '',
  ]);
  const sweep = await warpdevs(['sweep', ...JOB, '--cluster', url, ...as('desk')]).ended;
  expect([sweep.status, sweep.stderr]).toEqual([0, '']);
  for (const flags of [[], as('desk').slice(0, 2), as('server')]) {
    const { status, stderr } = await warpdevs(['run', ...JOB, '--cluster', url, ...flags]).ended;
    expect([status, stderr]).toEqual([1, expect.stringContaining('Cannot connect')]);
  }
});

testInTurn(
  "the workbench's cells and workers views follow a run across machines, and through the loss of one",
  async () => {
    const { url, workers } = await startCluster();
    const server = await serve(folderWith({}), { flags: ['--cluster', url] });
    const page = await server.attach(
      await server.start('fire', { workers: 2, params: { size: 12, spacing: 12 }, until: 20 }),
    );
    await page.reaches('paused');
    page.look([{ kind: 'workers' }, { kind: 'cells', grid: 0, channel: 0 }]);
    await page.order('governor', { isOn: true });
    await page.order('step', { count: 5 });
    await page.reaches('paused');
    await workers[1].signal('SIGTERM');
    await page.order('run');
    await page.reaches('done');
    const local = cliJson(['fire', '--param', 'size=12', '--param', 'spacing=12', '--until', '20']);
    expect(page.latest.status.outcome.report).toMatchObject({
      ...resultOf(local),
      parallel: { machines: 1, recoveries: 1 },
    });
    const reading = page.scenes.findLast(({ readings }) => readings !== undefined).readings.at(-1);
    const [one, other] = reading.workers;
    expect([one.models + other.models, one.committed + other.committed, reading.gvt > 5]).toEqual([
      expect.toSatisfy((models) => models >= 144),
      Object.values(local.transitions).reduce((sum, count) => sum + count),
      true,
    ]);
  },
);

test('no mistake on the command line or in the options prints a password', async () => {
  const url = `nats://someone:s3cr'/ "${'s3cr'.repeat(30)}@127.0.0.1:1`;
  const mistakes = [
    ['run', 'phold', `--clustr=${url}`],
    ['run', 'phold', '--clustr=s3cr@127.0.0.1:1'],
    ['run', 'phold', `--cluster ${url}`],
    ['run', 'phold', '--workers', `--cluster=${url}`],
    ['run', 'phold', '--scheduler', url],
    ['run', 'phold', '--cluster', 'nats://someone%3As3cr%40127.0.0.1:1'],
    ['run', 'phold', '--cluster', url],
    ['graph', 'phold', `--cluster=${url}`],
    ['sweep', url],
    [url],
  ];
  for (const { status, stdout, stderr } of await Promise.all(mistakes.map((args) => warpdevs(args).ended))) {
    expect([status, stdout + stderr]).toEqual([2, expect.not.stringContaining('s3cr')]);
  }
  await expect(startParallel(JOB[0], url)).rejects.toThrow('"nats://***@127.0.0.1:1"');
});

test('wrong flags end with the status for wrong usage', async () => {
  const { url } = await startServer();
  const cases = [
    [['--cluster', url, '--sync', 'lockstep'], 'Lockstep needs shared memory'],
    [['--cluster', url, '--threads', '2'], 'threads is for one machine'],
    [['--cluster', url, '--workers', '129'], 'from 1 to 128'],
    [['--cluster', url, '--patience', '0'], 'patience must be'],
    [['--cluster', url.replace('nats', 'http')], 'must be like nats://host:4222'],
  ];
  for (const [flags, message] of cases) {
    expect(await warpdevs(['run', 'phold', ...flags]).ended).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  }
});
