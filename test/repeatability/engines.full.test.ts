import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild-wasm';
import { chromium } from 'playwright-core';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../support/index.js';
import { testNeeding } from '../support/needs.js';

const { fingerprint: NODE_20, ...EXPECTED } = JSON.parse(
  readFileSync(join(ROOT, 'test/data/node-20-values.json'), 'utf8'),
);
let script;

beforeAll(() => {
  const entryPoints = [join(ROOT, 'test/repeatability/bundle-entry.ts')];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, write: false, globalName: 'bundle' });
  script = `${outputFiles[0].text}; JSON.stringify(bundle.default())`;
});

function check({ values, ownMath, fingerprint }) {
  expect(values).toEqual(EXPECTED);
  // The fingerprint's few probes must find all that 20,000 arguments show to differ, and nothing if there is nothing.
  const names = Object.keys(ownMath);
  const differing = names.filter((name) => ownMath[name] !== EXPECTED.elementary[name]);
  const found = names.filter((name) => fingerprint[name] !== NODE_20[name]);
  expect(found).toEqual(differing.length === 0 ? [] : expect.arrayContaining(differing));
}

testNeeding('chromium')("Chromium gives Node 20's values and digests, the tutorial's shop among them", async () => {
  const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const result = JSON.parse(await (await browser.newPage()).evaluate(script));
  expect(result.values.digests.shop).toBe('8093a8fd94730b09');
  check(result);
});

test('so does this Node when its C library must do without fused multiply-add', () => {
  const env = { ...process.env, GLIBC_TUNABLES: 'glibc.cpu.hwcaps=-FMA,-AVX2,-FMA4' };
  check(JSON.parse(execFileSync(process.execPath, ['-p'], { env, input: script, encoding: 'utf8' })));
});
