import { isatty } from 'node:tty';
import { writeAll } from '../loading/blocking-write.js';
import { divertPrinting } from '../parallel/printing.js';

/** Sends all that this thread prints straight to standard error. Node would hold it in memory until the run is over. */
export function printDirectly(): void {
  // Only Node's stream can write Unicode to a console of Windows.
  if (process.platform === 'win32' && isatty(2)) return;
  let isLost = false;
  divertPrinting(([, text]) => {
    try {
      if (!isLost) writeAll(2, text);
    } catch {
      // The sweep's results are worth finishing even so.
      isLost = true;
    }
    return true;
  });
}
