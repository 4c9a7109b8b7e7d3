import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, folderWith } from '../../../support/index.js';

export const RING = ['ring', '--param', 'nodes=4', '--param', 'work=0', '--until', '9'];
export const CLEAN = 'path,worker\nnode0,1\nnode1,0\nnode2,0\nnode3,1\n';
export const SAVED = `# warpdevs allocation 1\n${CLEAN}`;

export function load(content, flag = '--allocator') {
  const cwd = folderWith({ 'in.csv': content });
  const result = cli(['run', ...RING, '--virtual', '1', flag, 'in.csv', '--save-allocation', 'out.csv'], cwd);
  return result.status === 0 ? readFileSync(join(cwd, 'out.csv'), 'utf8') : result;
}
