import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fixture } from '../../../support/index.js';

export const works = fixture('works.ts');
export const saving = ['--checkpoint', 'saved', '--resume'];
export const savedIn = (cwd) =>
  existsSync(join(cwd, 'saved'))
    ? readdirSync(join(cwd, 'saved'))
        .filter((name) => name.endsWith('.msgpack'))
        .sort()
    : [];
