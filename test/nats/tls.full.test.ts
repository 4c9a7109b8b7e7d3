import { copyFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { folderWith, launch, startParallel, startServer, startServers, test, warpdevs } from '../support/cluster.js';
import { fixture, ROOT } from '../support/index.js';

const ADDRESS = 'IP:127.0.0.1';
const NAME = 'DNS:localhost';
const IPV6 = 'IP:::1';
/** The error of a client that has connected, since no worker process is running. */
const ACCEPTED = 'No worker answers';
const hasIpv6 = Object.values(networkInterfaces()).some((list) => list.some(({ address }) => address === '::1'));

/** Returns the settings of a server whose certificate has only the given name, for each of them. */
async function certify(...names) {
  const folder = folderWith({});
  const run = async (command, args) => expect((await launch(command, args, { cwd: folder }).ended).status).toBe(0);
  await run('sh', [join(ROOT, 'docs/examples/certificates.sh'), names[0]]);
  for (const kind of ['pem', 'key']) copyFileSync(join(folder, `server.${kind}`), join(folder, `0.${kind}`));
  for (let at = 1; at < names.length; at++) {
    await run('openssl', [
      ...['req', '-x509', '-key', '0.key', '-subj', '/CN=server', '-CA', 'ca.pem', '-CAkey', 'ca.key'],
      ...['-out', `${at}.pem`, '-addext', `subjectAltName=${names[at]}`],
    ]);
  }
  const settings = (at) => `tls { cert_file: "${join(folder, `${at}.pem`)}", key_file: "${join(folder, '0.key')}" }`;
  return { tlsCa: join(folder, 'ca.pem'), settings: names.map((_, at) => settings(at)) };
}

const outcomeOf = (url, tlsCa) =>
  startParallel(fixture('gated.ts'), { cluster: { url, tlsCa } }).catch(({ message }) => message);

async function expectOutcomes(tlsCa, cases) {
  const outcomes = await Promise.all(cases.map(([url]) => outcomeOf(url, tlsCa)));
  expect(outcomes).toEqual(cases.map(([, text]) => expect.stringContaining(text)));
}

async function startClient(url, tlsCa) {
  const worker = warpdevs(['worker', '--cores', '1', '--cluster', url, '--tls-ca', tlsCa]);
  await worker.said('offers');
  return worker;
}

test('a certificate is checked against the host that was given, also in a list', async () => {
  const { tlsCa, settings } = await certify(ADDRESS, NAME);
  const [{ port: byAddress }, { port: byName }] = await Promise.all(settings.map((each) => startServer(each)));
  await expectOutcomes(tlsCa, [
    [`tls://127.0.0.1:${byAddress}`, ACCEPTED],
    [`tls://localhost:${byName}`, ACCEPTED],
    [`nats://127.0.0.1:${byAddress}`, ACCEPTED],
    [`tls://127.0.0.1:${byName}`, 'its certificate is for DNS:localhost, and not for 127.0.0.1'],
    [`tls://localhost:${byAddress}`, 'its certificate is for IP Address:127.0.0.1, and not for localhost'],
    [`tls://127.0.0.1:${byName},tls://127.0.0.1:${byAddress}`, ACCEPTED],
    // Each has the certificate for the other's host.
    [`tls://127.0.0.1:${byName},tls://localhost:${byAddress}`, 'its certificate is for'],
  ]);
});

if (hasIpv6) {
  test('a certificate is checked against an IPv6 address', async () => {
    const { tlsCa, settings } = await certify(IPV6, `${NAME},${ADDRESS}`);
    const [right, wrong] = await Promise.all(settings.map((each) => startServer(each, { host: '[::1]' })));
    await expectOutcomes(tlsCa, [
      [`tls://[::1]:${right.port}`, ACCEPTED],
      [`tls://[0:0:0:0:0:0:0:1]:${right.port}`, ACCEPTED],
      [`tls://[::1]:${wrong.port}`, 'and not for ::1'],
    ]);
  });
}

test('a certificate is checked when the server upgrades a nats:// URL to TLS', async () => {
  const { tlsCa, settings } = await certify(ADDRESS, NAME);
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: tlsCa };
  const outcomes = settings.map(async (each) => {
    const { url } = await startServer(each);
    return (await warpdevs(['run', 'phold', '--cluster', url], { env }).ended).stderr;
  });
  expect(await Promise.all(outcomes)).toEqual([
    expect.stringContaining(ACCEPTED),
    expect.stringMatching(/^error: Cannot connect .*: its certificate is for DNS:localhost, and not for 127.0.0.1\n$/),
  ]);
});

test('a server that comes back with a certificate for another host is refused', async () => {
  const { tlsCa, settings } = await certify(ADDRESS, NAME);
  const server = await startServer(settings[0]);
  const client = await startClient(server.url, tlsCa);
  await server.stop();
  await server.start(settings[1]);
  await client.said(`127.0.0.1:${server.port} is refused: its certificate is for DNS:localhost, and not for 127.0.0.1`);
  expect(client.output.stderr).not.toContain('is back');
  await server.stop();
  await server.start(settings[0]);
  await client.said('is back');
});

test('a server that the others announce needs a certificate for its own address, or for a host that was given', async () => {
  const { tlsCa, settings } = await certify(`${NAME},${ADDRESS}`, NAME, ADDRESS);
  const [given, other] = await startServers(2, (at) => settings[at]);
  const [byName, byAddress] = await Promise.all(
    ['localhost', '127.0.0.1'].map((host) => startClient(`tls://${host}:${given.port}`, tlsCa)),
  );
  await given.stop();
  await byName.said('is back');
  await byAddress.said(`127.0.0.1:${other.port} is refused: its certificate is for DNS:localhost`);
  expect(byAddress.output.stderr).not.toContain('is back');
  await other.stop();
  await other.start(settings[2]);
  await Promise.all([byName.said('is back', 2), byAddress.said('is back')]);
});

test('tls:// does not fall back on a plain connection', async () => {
  const { url } = await startServer();
  const outcome = await warpdevs(['worker', '--cluster', url.replace('nats', 'tls')]).ended;
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringMatching(/Cannot connect.*tls/) });
});
