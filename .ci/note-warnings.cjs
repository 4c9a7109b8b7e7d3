// Preloaded into every process and thread of a test run, since a test need not show what its child processes print.
const { appendFileSync } = require('node:fs');
const process = require('node:process');

const file = process.env.WARPDEVS_WARNINGS_FILE;

if (file !== undefined)
  process.on('warning', ({ stack }) => appendFileSync(file, `${process.argv.join(' ')}\n${stack}\n\n`));
