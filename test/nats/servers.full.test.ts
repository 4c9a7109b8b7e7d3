// Runs and sweeps on three clustered servers, of which one is killed.
import { readFileSync } from 'node:fs';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { expect } from 'vitest';
import { Simulation } from 'warpdevs';
import build, { params } from '../fixtures/gated.js';
import {
  atEnd,
  createGate,
  eventually,
  startParallel,
  startServer,
  startServers,
  startWorker,
  sweepHere,
  test,
  warpdevs,
} from '../support/cluster.js';
import { fixture, resultOf } from '../support/index.js';

const WEEK = 7 * 24 * 3600e9;
/** The streams as the first release creates them. */
const OLD_STREAMS = [
  { name: 'WARPDEVS_SWEEPS', subjects: ['warpdevs.work.*'], retention: 'workqueue', max_age: WEEK },
  {
    name: 'OBJ_warpdevs',
    subjects: ['$O.warpdevs.C.>', '$O.warpdevs.M.>'],
    max_age: WEEK,
    allow_direct: true,
    allow_rollup_hdrs: true,
    discard: 'new',
  },
];
const SWEEP = ['--replications', '4', '--json'];

const listOf = (servers) => servers.map(({ url }) => url).join();

async function manage(servers) {
  const client = await connect({ servers: servers.map(({ url }) => url), reconnectTimeWait: 100 });
  atEnd(() => client.close());
  return jetstreamManager(client, { checkAPI: false });
}

async function leaveOldStreams(manager, placement) {
  for (const config of OLD_STREAMS) await eventually(() => manager.streams.add({ ...config, placement }));
}

async function expectSweep(sweep) {
  const { status, stdout, stderr } = await sweep.ended;
  expect([status, stdout], stderr).toEqual([0, (await sweepHere(fixture('gated.ts'), ...SWEEP)).stdout]);
}

/**
 * Starts a run that has stored a checkpoint. The returned function stops a worker, and expects a recovery from that
 * checkpoint.
 */
async function startRun(url) {
  const gate = createGate();
  const options = { params: gate.params, workers: 2, cluster: { url, checkpointEvery: 0 } };
  const simulation = await startParallel(gate.file, options);
  for (const until of [20, 30]) await simulation.run({ until });
  const visits = () => readFileSync(`${gate.params.gate}.early`, 'utf8');
  const before = visits();
  return async (workers) => {
    await simulation.run({ until: 35 });
    await workers.find(({ output }) => output.stdout.includes('joined run')).signal('SIGTERM');
    const report = await simulation.run({ until: 40 });
    expect([resultOf(report), report.parallel.recoveries, visits()]).toEqual([
      resultOf(new Simulation(build(params)).run({ until: 40 })),
      1,
      before,
    ]);
  };
}

const startWorkers = (url) => Promise.all(['w0', 'w1'].map((name) => startWorker(url, name)));

async function expectBothToRun(url) {
  const workers = await startWorkers(url);
  await expectSweep(warpdevs(['sweep', fixture('gated.ts'), ...SWEEP, '--cluster', url]));
  await (await startRun(url))(workers); // prettier-ignore
}

test('a sweep and a run start after the leader of three servers is killed', async () => {
  const servers = await startServers(3);
  await servers.find(({ log }) => log().includes('Self is new JetStream cluster metadata leader')).stop();
  await expectBothToRun(listOf(servers));
});

test('a sweep and a run start after the only server with the streams of the first release is killed', async () => {
  const servers = await startServers(3);
  await leaveOldStreams(await manage(servers), { tags: [servers[0].name] });
  await servers[0].stop();
  await expectBothToRun(servers[1].url);
});

test('a single server goes on with the streams of the first release', async () => {
  const server = await startServer();
  const manager = await manage([server]);
  await leaveOldStreams(manager);
  await expectBothToRun(server.url);
  const streams = await manager.streams.list().next();
  expect(streams.map(({ config, state }) => [config.name, state.last_seq > 0]).sort()).toEqual([
    ['OBJ_warpdevs', true],
    ['WARPDEVS_SWEEPS', true],
  ]);
});

for (const [isGiven, { name }] of [
  [true, OLD_STREAMS[0]],
  [false, OLD_STREAMS[1]],
]) {
  const victim = isGiven ? 'the server that they were given' : 'another server';
  test(`a sweep and a run go on when ${victim}, which leads ${name}, is killed`, async () => {
    const servers = await startServers(3);
    const manager = await manage(servers);
    await leaveOldStreams(manager);
    const findLeader = async () => {
      const { cluster } = await manager.streams.info(name);
      return servers.find((server) => server.name === cluster.leader);
    };
    const first = await findLeader();
    const given = isGiven ? first : servers.find((server) => server !== first);
    const workers = await startWorkers(given.url);
    const finishRun = await startRun(given.url);
    const gate = createGate();
    const sweep = warpdevs(['sweep', ...gate.args, ...SWEEP, '--cluster', given.url, '--patience', '4']);
    await gate.isReached(2);
    await eventually(async () => {
      for (const stream of OLD_STREAMS) {
        const { replicas } = (await manager.streams.info(stream.name)).cluster;
        expect(replicas.map(({ current }) => current)).toEqual([true, true]);
      }
    });
    await first.stop();
    gate.open();
    const { status, stdout, stderr } = await sweep.ended;
    const measures = (text) => JSON.parse(text).points.map(({ measures }) => measures);
    expect(status, stderr).toBe(0);
    expect(measures(stdout)).toEqual(measures((await sweepHere(gate.file, ...SWEEP)).stdout));
    await finishRun(workers);
  });
}
