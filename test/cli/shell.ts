import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, folderWith } from '../support/index.js';

export const PRINTING = `import { atomic, coupled } from 'warpdevs';
export const params = { width: 1 };
export default ({ width }) => {
  const Printer = atomic({
    name: 'Printer',
    state: { n: 0 },
    timeAdvance: () => 1,
    internal: (s) => console.log(\`job \${s.n++}\`.padEnd(width)),
  });
  return coupled('Pair', {}, (root) => ['a', 'b'].forEach((name) => root.add(name, Printer)));
};
export const summary = () => ({ n: 1 });`;

/** Runs a script in a new folder with `printing.mjs`. There `W` is the command line, and `status` is that of its last call. */
export function shell(script, files = {}) {
  const cwd = folderWith({ 'printing.mjs': PRINTING, ...files });
  const prelude = 'W() { timeout 100 "$NODE" $NODE_FLAGS "$CLI" "$@"; echo $? > status; }';
  const env = { ...process.env, NODE: process.execPath, CLI };
  const { stdout, stderr } = spawnSync('bash', ['-c', `${prelude}\n${script}`], { cwd, env, encoding: 'utf8' });
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  return { cwd, read, stdout, stderr, status: Number(read('status')) };
}
