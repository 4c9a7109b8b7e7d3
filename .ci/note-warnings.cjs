// Preloaded into every process and thread of a test run, since a test need not show what its child processes print.
const { appendFileSync } = require('node:fs');
const process = require('node:process');

const file = process.env.WARPDEVS_WARNINGS_FILE;

process.on('warning', ({ stack }) => {
  // The package's own warnings, which tests provoke, are not Node's.
  if (file !== undefined && !/^warpdevs|\[WARPDEVS/i.test(stack)) {
    appendFileSync(file, `${process.argv.join(' ')}\n${stack}\n\n`);
  }
});
