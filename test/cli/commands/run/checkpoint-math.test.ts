import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Simulation } from 'warpdevs';
import { checkpointFolder } from 'warpdevs/files';
import model from '../../../data/checkpoints-1-math/model.mjs';
import { cli, folderWith, ROOT } from '../../../support/index.js';

const SAVED = join(ROOT, 'test/data/checkpoints-1-math');
// Other functions differ too, on other versions of Node than the one that saved it.
const WARNING = /The checkpoint .*was saved under another Node or CPU, where these gave other results: .*Math\.tanh\b/;

function copyOfSaved() {
  const folder = folderWith({});
  cpSync(SAVED, folder, { recursive: true });
  return folder;
}

test('resuming on workers under another Math gets one warning, and the next checkpoint gets none', () => {
  const folder = copyOfSaved();
  const resume = (...flags) =>
    cli(['run', 'model.mjs', '--checkpoint', 'saved', '--resume', '--json', ...flags], folder);
  const { stdout, stderr } = resume('--until', '4', '--workers', '2');
  expect([JSON.parse(stdout).summary, stderr.split('\n')]).toEqual([{ n: 4 }, [expect.stringMatching(WARNING), '']]);
  expect(resume('--until', '5')).toMatchObject({ status: 0, stderr: '' });
});

test("a program is warned through its folder's onWarning, or on the console if it restores bytes", () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  const onWarning = vi.fn();
  const checkpoints = checkpointFolder(join(copyOfSaved(), 'saved'), { resume: true, onWarning });
  expect(new Simulation(model, { checkpoints }).stateOf('a')).toEqual({ n: 2 });
  const restored = new Simulation(model, { restore: readFileSync(join(SAVED, 'saved/checkpoint-000001.msgpack')) });
  expect(new Simulation(model, { restore: restored.save() }).stateOf('a')).toEqual({ n: 2 });
  for (const spy of [onWarning, warn]) expect(spy.mock.calls).toEqual([[expect.stringMatching(WARNING)]]);
  warn.mockRestore();
});
