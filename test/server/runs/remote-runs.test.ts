import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, cliJson, folderWith, ROOT } from '../../support/index.js';
import { examples } from '../../support/served-models.js';
import { serve } from '../../support/server.js';

test("the manual's submission gives the result of a local run", async () => {
  const [server, cwd] = [await serve(folderWith({})), folderWith(examples('shop.ts'))];
  const [, line] = /^npx warpdevs submit (.*) --server '/m.exec(
    readFileSync(join(ROOT, 'docs/guides/browser/server.md'), 'utf8'),
  );
  const { stdout } = cli(['submit', ...line.split(' '), '--server', server.address], cwd);
  expect(stdout).toContain(cliJson(line.split(' '), cwd).digest);
});
