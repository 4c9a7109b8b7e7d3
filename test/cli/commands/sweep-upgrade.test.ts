import { readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith, ROOT } from '../../support/index.js';

const LEDGERS = join(ROOT, 'test/data/sweeps-of-built-in-models');
const FLAGS = ['--until', '0', '--replications', '1', '--workers', '1', '--out', '.', '--resume'];

function resume(model, savedModel = model) {
  const saved = readFileSync(join(LEDGERS, `${savedModel}.jsonl`), 'utf8');
  const folder = folderWith({ 'sweep.jsonl': saved });
  const { status, stderr } = cli(['sweep', model, ...FLAGS], folder);
  return { status, stderr, ranAgain: readFileSync(join(folder, 'sweep.jsonl'), 'utf8') !== saved };
}

test.each(readdirSync(LEDGERS).map((file) => parse(file).name))(
  'a sweep of %s that release 0.1.0 saved resumes',
  (model) => {
    expect(resume(model)).toMatchObject({ status: 0, ranAgain: false });
  },
);

test('the sweep of another built-in model is refused, even if its file has the same name', () => {
  expect(resume('city', 'fire')).toMatchObject({ status: 2, stderr: expect.stringContaining('is of another sweep') });
});
