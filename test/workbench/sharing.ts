import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { folderWith } from '../support/index.js';
import { servedFolder } from '../support/served-models.js';
import { soon } from '../support/server.js';
import { browserTest, packedServer, visit } from './browser.js';

browserTest('a submitted run is watched through its link, and is cancelled from the list', async () => {
  const server = await packedServer(folderWith({}));
  const child = spawn(process.execPath, [server.cli, 'submit', 'endless.mjs', '--server', server.address], {
    cwd: servedFolder(),
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  let stderr = '';
  child.stderr.on('data', (data) => (stderr += data));
  await soon(() => stderr).toMatch(/watch at \S+\n/);
  const observer = await visit(/http\S+/.exec(stderr)[0]);
  await observer.shows('Views').toBe('Sampling: the run does not wait for observers');
  await soon(() => observer.button('Doer').textContent()).toContain('active');
  expect(await observer.page.getByRole('button', { name: /^(Pause|Step|Reset|Track|Cancel)/ }).count()).toBe(0);
  await (await visit(server.address)).button('Cancel').click();
  await observer.shows('State').toBe('cancelled');
  expect([(await closed)[0], stderr]).toEqual([1, expect.stringContaining('The run was cancelled')]);
});

browserTest('an observer who joins late catches up, and does so again after the server restarts', async () => {
  const folder = servedFolder();
  const first = await packedServer(folder);
  await first.start('bursts.ts');
  const owner = await visit(first.address);
  await owner.page.getByRole('link', { name: 'bursts.ts' }).click();
  await owner.select('source');
  await owner.track('source.out.number');
  await owner.type('Time to run to', '5');
  await owner.shows('Clock').toBe('5');
  await owner.button('Share').click();
  const observer = await visit(await owner.labelled("Observers' link").inputValue());
  await observer.addView('Table');
  await soon(() => observer.view('Table').textContent()).toMatch(/ of 15$/);
  await owner.button('1 observer').waitFor();
  await owner.type('Time to run to', '7');
  await soon(() => observer.view('Table').textContent()).toMatch(/ of 21$/);

  await first.stop();
  await soon(() => observer.page.getByRole('alert').textContent()).toContain('Trying again');
  const second = await packedServer(folder, { flags: ['--port', new URL(first.origin).port] });
  await observer.shows('State').toBe('interrupted');
  await soon(() => observer.view('Table').textContent()).toMatch(/ of 21$/);
  await soon(() => owner.page.getByRole('alert').textContent()).toBe('The token is missing or wrong');
  await owner.page.goto(second.address);
  await soon(() => owner.view('Runs').textContent()).toMatch(/bursts.ts interrupted7/);
});
