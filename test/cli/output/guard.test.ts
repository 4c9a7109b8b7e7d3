import { test } from 'vitest';
import { expectRefusal } from './output-cases.js';

test.each([
  ['run m.mjs --save-activity m.mjs', '--save-activity: m.mjs is in use already, as the model.'],
  ['run m.mjs --trace csv=here/lib/rates.mjs', 'as a file that the model needs (lib/rates.mjs)'],
  ['run m.mjs --trace csv=dangling --save-activity new.csv', 'as the output of --trace (dangling)'],
  ['run m.mjs --checkpoint saved --save-activity none/a.csv', 'Cannot write none/a.csv: there is no folder none'],
  ['graph m.mjs --out link.dot', 'as the model (m.mjs)'],
])('"%s" is refused', expectRefusal);
