// A real server, Chromium and bare observers, for the workbench's suites.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { Client } from '../dist/src/server/shared/client.js';
import { isFinished, type Reply, type RunEntry, type Update } from '../dist/src/server/shared/protocol.js';
import type { Command, RunSpec, SceneSpec } from '../dist/src/server/shared/requests.js';
import { pack, SOCKET_PROTOCOL, unpack } from '../dist/src/server/shared/wire.js';
import { BareChromium } from './bare-chromium.js';
import { CLI } from './contenders.js';

/** One number that changes with every event. */
const WALK = `import { atomic, field } from 'warpdevs';
export default atomic({
  name: 'Walk', state: { place: 0, rng: field.random() }, timeAdvance: () => 1,
  internal(s) { s.place += s.rng.exponential(1) - 1; },
});`;

const QUIET = { forMs: 300, busyCores: 0.2, mostTries: 10 };

/** Chromium is busy for a while after a page has opened or closed, which is no cost of watching a run. */
export async function quiet(): Promise<void> {
  const busyMs = (): number => cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0);
  for (let tries = 0; tries < QUIET.mostTries; tries++) {
    const beforeMs = busyMs();
    await setTimeout(QUIET.forMs);
    if (busyMs() - beforeMs <= QUIET.busyCores * QUIET.forMs) return;
  }
}

export class Workbench {
  private browser: BareChromium | undefined = undefined;
  private hasPage = false;
  private readonly sockets: WebSocket[] = [];

  private constructor(
    private readonly address: string,
    private readonly client: Client,
    private readonly pid: number,
    private readonly folder: string,
  ) {}

  static async during<Result>(work: (workbench: Workbench) => Promise<Result>): Promise<Result> {
    const folder = mkdtempSync(join(tmpdir(), 'warpdevs-bench-'));
    writeFileSync(join(folder, 'walk.mjs'), WALK);
    const server = spawn(process.execPath, [CLI, 'serve', folder, '--port', '0'], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const [address, origin, token] = /(http:\S+)\/#token=(\S+)/.exec(
      String(await once(server.stdout, 'data')),
    ) as string[];
    const workbench = new Workbench(address, new Client(origin, token), server.pid as number, folder);
    try {
      return await work(workbench);
    } finally {
      await workbench.browser?.close();
      server.kill();
      await once(server, 'close');
      rmSync(folder, { recursive: true, maxRetries: 5 });
    }
  }

  get residentMegabytes(): number {
    return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(this.pid)], { encoding: 'utf8' })) * 1.024e-3;
  }

  /** Resolves when it is ready to run. */
  async start(model: string, more: Partial<RunSpec> = {}): Promise<RunEntry> {
    const spec: RunSpec = { model, params: [], startsPaused: true, isFilmed: false, ...more };
    return this.await(await this.client.call('POST', 'runs', { spec }), ({ state }) => state === 'paused');
  }

  async await({ id }: RunEntry, isThere: (run: RunEntry) => boolean): Promise<RunEntry> {
    for (; ; await setTimeout(100)) {
      const run = await this.client.call<RunEntry>('GET', `runs/${id}`);
      if (isThere(run)) return run;
      if (isFinished(run.state)) throw new Error(`The run has ended: ${run.failure?.message ?? run.state}`);
    }
  }

  /** Ends all runs, pages and sockets. */
  async clear(): Promise<void> {
    for (const socket of this.sockets.splice(0)) socket.terminate();
    if (this.hasPage) await this.browser?.use((page) => page.goto('about:blank'));
    this.hasPage = false;
    for (const { id } of await this.client.call<RunEntry[]>('GET', 'runs')) {
      await this.client.call('DELETE', `runs/${id}`);
    }
  }

  /** A page at laptop size, with just these views. */
  async open({ id }: RunEntry, views: readonly string[]): Promise<BareChromium> {
    this.browser ??= await BareChromium.start(join(this.folder, '.chromium'));
    this.hasPage = true;
    await this.browser.use(async (page) => {
      await page.goto(this.address);
      await page.evaluate(`sessionStorage.setItem('views ${id}', '${views.join()}'); location.hash = 'run=${id}'`);
      await page.getByRole('treeitem').first().waitFor();
      await page.waitForFunction(`document.querySelectorAll('.panel canvas').length >= ${views.length}`);
    });
    return this.browser;
  }

  /** A blank tab, from which the editor of a new file is at the address that comes with it. */
  async withFile(name: string, text: string): Promise<[BareChromium, string]> {
    writeFileSync(join(this.folder, name), text);
    this.browser ??= await BareChromium.start(join(this.folder, '.chromium'));
    return [this.browser, `${this.address}&diagram=${name}`];
  }

  /** It takes and unpacks all that a page would, and draws nothing. */
  async attach(run: RunEntry, token = this.client.token, scenes: SceneSpec[] = []): Promise<Attached> {
    const socket = new WebSocket(`${this.client.origin.replace('http', 'ws')}/api/runs/${run.id}/socket`, [
      SOCKET_PROTOCOL,
      token,
    ]);
    this.sockets.push(socket);
    const attached: Attached = {
      scenes: 0,
      paused: () => once(socket, 'paused').then(() => performance.now()),
      async order(command) {
        socket.send(pack({ type: 'order', id: 0, command }));
        const [{ error }] = (await once(socket, 'reply')) as [Reply];
        if (error !== undefined) throw new Error(error);
      },
    };
    socket.on('message', (bytes: Buffer) => {
      const message = unpack(bytes) as Update | Reply;
      if (message.type === 'reply') return void socket.emit('reply', message);
      attached.scenes += message.scenes.map(([, scene]) => unpack(scene)).length;
      if (message.status.state === 'paused' && message.status.clock.time > 0) socket.emit('paused');
      socket.send(pack({ type: 'drawn' }));
    });
    await once(socket, 'open');
    socket.send(pack({ type: 'views', count: scenes.length, isVisible: true, scenes }));
    return attached;
  }
}

export interface Attached {
  /** The number that it has been sent. */
  scenes: number;
  /** Resolves to when it hears that the run has moved, and then paused. */
  paused(): Promise<number>;
  order(command: Command): Promise<void>;
}
