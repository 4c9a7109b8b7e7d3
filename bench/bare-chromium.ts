import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { chromium, type Page } from 'playwright-core';

const FLAGS = [
  ...['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-sync', '--disable-extensions'],
  ...['--disable-background-networking', '--disable-component-update', '--remote-debugging-port=0'],
  // With its bars, that leaves a page of about 1440 × 900.
  '--window-size=1440,1040',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** One tab, with no debugger attached between calls. A debugger is sent a copy of all that a page's socket carries. */
export class BareChromium {
  private constructor(
    private readonly child: ChildProcess,
    private readonly endpoint: string,
  ) {}

  static async start(profile: string): Promise<BareChromium> {
    const child = spawn('chromium', [...FLAGS, `--user-data-dir=${profile}`, 'about:blank'], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    await once(child, 'spawn');
    return new Promise((resolve, reject) => {
      child.once('exit', () => reject(new Error('Chromium did not start')));
      createInterface(child.stderr).on('line', (line) => {
        const endpoint = /listening on (ws:\S+)/.exec(line)?.[1];
        if (endpoint !== undefined) resolve(new BareChromium(child, endpoint));
      });
    });
  }

  async use<Result>(work: (page: Page) => Promise<Result>): Promise<Result> {
    const browser = await chromium.connectOverCDP(this.endpoint);
    try {
      const [context] = browser.contexts();
      return await work(context.pages().at(0) ?? (await context.waitForEvent('page')));
    } finally {
      await browser.close();
    }
  }

  async close(): Promise<void> {
    this.child.kill();
    await once(this.child, 'close');
  }
}
