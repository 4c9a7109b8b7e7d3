// A model finds the same files on a cluster and on a server as it does at home.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { reportOf, startCluster, test as clusterTest, warpdevs } from '../../support/cluster.js';
import { CLI, cliJson, folderWith } from '../../support/index.js';
import { serve } from '../../support/server.js';

const PROJECT = {
  'package.json': JSON.stringify({
    name: '@shop/models',
    imports: {
      '#lib/*.js': './lib/*.js',
      '#lib/deep/*.js': './deep/*.js',
      '#engine': { browser: './absent.js', node: { require: './absent.cjs', import: './engine.mjs' } },
      '#devs': 'warpdevs',
      '#path': { node: 'path' },
    },
    exports: { '.': './lib/own.js', './parts/*': ['./deep/*.js'] },
  }),
  'tsconfig.json': '{ "extends": "./base.json", "compilerOptions": { "paths": { "~/*": ["./deep/*"] } } }',
  'base.json': '{ "compilerOptions": { "useDefineForClassFields": false } }',
  'models/main.ts': `import { atomic } from '#devs';
    import { sep } from '#path';
    import plain from '#lib/plain.js';
    import stale from '#lib/stale.js';
    import deep from '#lib/deep/a.js';
    import engine from '#engine';
    import own, { Size } from '@shop/models';
    import part from '@shop/models/parts/b';
    import aliased from '~/c';
    import { Level } from '../levels.js';
    export { Shape } from '../types.js';
    class Bare { unset?: number }
    export const params = { late: false };
    export const until = 1;
    export default ({ late }) => (late && Promise.reject(new Error('late')), atomic({ name: sep && 'Idle' }));
    export const summary = () =>
      ({ plain, stale, deep, engine, own, part, aliased, size: Size.Big, level: Level.High, keys: Object.keys(new Bare()).length });`,
  'lib/plain.js': 'export default 1;',
  'lib/stale.ts': 'export default 2;',
  'lib/stale.js': 'export default -2;',
  'deep/a.ts': 'export default 3;',
  'engine.mjs': 'export default 4;',
  'lib/own.ts': 'export default 5; export const enum Size { Big = 8 }',
  'deep/b.js': 'export default 6;',
  'deep/c.ts': 'export default 7;',
  'levels.d.ts': 'export declare const enum Level { High = 9 }',
  'types.ts': 'export interface Shape {}',
};
const SUMMARY = { plain: 1, stale: 2, deep: 3, engine: 4, own: 5, part: 6, aliased: 7, size: 8, level: 9, keys: 0 };

test('here and with submit', async () => {
  const cwd = join(folderWith(PROJECT), 'models');
  expect(cliJson(['main.ts'], cwd).summary).toEqual(SUMMARY);
  const { address } = await serve(folderWith({}));
  const args = [CLI, 'submit', 'main.ts', '--server', address, '--json'];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd });
  expect(JSON.parse(stdout).summary).toEqual(SUMMARY);
});

clusterTest('in a run and in a sweep on a cluster, where a late rejection also fails its own run', async () => {
  const [cwd, { url }] = [join(folderWith(PROJECT), 'models'), await startCluster({ cores: [1] })];
  const flags = ['main.ts', '--cluster', url, '--json'];
  expect((await reportOf(warpdevs(['run', ...flags], { cwd }))).result.summary).toEqual(SUMMARY);
  const { stdout } = await warpdevs(['sweep', ...flags, '--param', 'late=true,false', '--replications', '2'], { cwd })
    .ended;
  const [late, sound] = JSON.parse(stdout).points;
  expect([late.failures.length, sound.failures.length]).toEqual([2, 0]);
  expect(Object.values(sound.measures).map(({ mean }) => mean)).toEqual(Object.values(SUMMARY));
});
