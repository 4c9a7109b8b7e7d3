// TCP proxies between a client and its server, which imitate a slow or a breaking network.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { atEnd } from '../support/cluster.js';

/** Starts a proxy, and returns its URL. `join` must pass the bytes between the client's socket and the server's. */
export async function startProxy(server, join) {
  const proxy = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: server.port, host: '127.0.0.1', noDelay: true });
    for (const end of [near, far]) end.on('error', () => undefined).on('close', () => (near.destroy(), far.destroy()));
    join(near, far);
  }).listen(0, '127.0.0.1');
  atEnd(() => void proxy.close());
  await once(proxy, 'listening');
  return `nats://127.0.0.1:${proxy.address().port}`;
}

/**
 * A proxy with this speed in each direction. `bytes` counts both directions, and setting `isDead` drops all further
 * bytes.
 */
export async function startSlowLine(server, bitsPerSecond) {
  const line = { url: '', bytes: 0, isDead: false };
  const carry = async (from, to) => {
    let dueMs = 0;
    for await (const data of from) {
      dueMs = Math.max(dueMs, performance.now());
      for (let at = 0; at < data.length && !line.isDead; at += 4096) {
        const piece = data.subarray(at, at + 4096);
        dueMs += (8000 * piece.length) / bitsPerSecond;
        if (dueMs > performance.now() + 1) await sleep(dueMs - performance.now());
        to.write(piece);
        line.bytes += piece.length;
      }
    }
  };
  line.url = await startProxy(server, (near, far) => void Promise.allSettled([carry(near, far), carry(far, near)]));
  return line;
}
