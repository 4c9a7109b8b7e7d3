// The expected hashes are those of Node 20's own Math on x64, and of the first release on that Node.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { portableMath } from 'warpdevs';
import { differingFunctions, mathFingerprint } from '../../dist/native-free/math-fingerprint.js';
import { RandomStream } from '../../dist/native-free/random-stream.js';
import { CALLS, cdppDrawHashes, cdppFunctionHashes, digests, elementaryHashes, streamHashes } from './values.js';

const EXPECTED = JSON.parse(readFileSync(new URL('../data/node-20-values.json', import.meta.url), 'utf8'));

test.each([
  ['elementary', () => elementaryHashes(portableMath)],
  ['streams', streamHashes],
  ['cdppFunctions', cdppFunctionHashes],
  ['cdppDraws', cdppDrawHashes],
  ['digests', digests],
])("%s: the values are Node 20's, without any function that an engine may approximate", (name, compute) => {
  const approximated = Object.keys(mathFingerprint()).filter((each) => each in Math && each !== 'log2');
  const originals = Object.fromEntries(approximated.map((each) => [each, Math[each]]));
  onTestFinished(() => void Object.assign(Math, originals));
  // The kernel sizes its tables with log2, which no result depends on.
  for (const each of approximated) Math[each] = () => NaN;
  expect(compute()).toEqual(EXPECTED[name]);
});

test('every method of a stream has its values pinned', () => {
  const methods = Object.getOwnPropertyNames(RandomStream.prototype).filter((name) => name !== 'constructor');
  expect(new Set(CALLS.map(([name]) => name))).toEqual(new Set(methods));
});

function fingerprintWith(flags, preamble = '') {
  const file = new URL('../../dist/native-free/math-fingerprint.js', import.meta.url).href;
  const code = `${preamble}; import(${JSON.stringify(file)}).then((m) => console.log(JSON.stringify(m.mathFingerprint())))`;
  return JSON.parse(execFileSync(process.execPath, [...flags, '-e', code], { encoding: 'utf8', stdio: 'pipe' }));
}

test('the fingerprint is the same whether it is interpreted or optimised', () => {
  expect(fingerprintWith(['--jitless'])).toEqual(mathFingerprint());
  // Versions of V8 have different flags for optimising early.
  const known = execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8' });
  const early = ['--interrupt-budget', '--invocation-count-for-turbofan', '--invocation-count-for-osr']
    .filter((flag) => known.includes(`  ${flag} `))
    .map((flag) => `${flag}=20`);
  expect(early).not.toEqual([]);
  expect(fingerprintWith([...early, '--no-concurrent-recompilation'])).toEqual(mathFingerprint());
});

test('the fingerprint names a function that differs in the last bit of a few results', () => {
  const other = fingerprintWith(
    [],
    `const { cos, pow } = Math;
    Math.cos = (x) => cos(x) * (x > 100 ? 1 + Number.EPSILON : 1);
    Math.pow = (x, y) => pow(x, y) * (x === 3.717 ? 1 + Number.EPSILON : 1)`,
  );
  expect(differingFunctions(mathFingerprint(), other)).toEqual(['Math.cos', 'Math.pow']);
  expect(differingFunctions(mathFingerprint(), { '**': mathFingerprint()['**'] + 1, later: 1 })).toEqual(['**']);
});

test.runIf(process.arch === 'x64' && process.versions.node.startsWith('20.'))(
  "Node 20's fingerprint stays the one that saved files hold",
  () => expect(mathFingerprint()).toEqual(EXPECTED.fingerprint),
);
