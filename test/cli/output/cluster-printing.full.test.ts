import { expect } from 'vitest';
import { launch, startCluster, test } from '../../support/cluster.js';
import { CLI, folderWith } from '../../support/index.js';
import { PRINTING } from '../shell.js';

test('a run on a cluster outlasts a reader that stalls for longer than its patience', async () => {
  const { url } = await startCluster({ cores: [1] });
  const flags = `--cluster ${url} --workers 1 --patience 3 --until 5000 --param width=1000`;
  const script = `set -o pipefail; "$0" "$1" run printing.mjs ${flags} | (read first; sleep 6; grep -c ^job)`;
  const cwd = folderWith({ 'printing.mjs': PRINTING });
  const { ended } = launch('bash', ['-c', script, process.execPath, CLI], { cwd });
  expect(await ended).toEqual({ status: 0, stdout: '9999\n', stderr: '' });
});
