// Tells the files of warpdevs itself from those of a user.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The URL of the `dist` folder of the running copy of warpdevs. It ends in a slash. */
export const OWN_FILES_URL = new URL('../../', import.meta.url).href;

/** The same folder as a path, which ends in a separator. */
export const OWN_FILES = fileURLToPath(OWN_FILES_URL);

/** The version in the `package.json` of the running copy. */
export function packageVersion(): string {
  const manifest = readFileSync(new URL('../package.json', OWN_FILES_URL), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

/** Whether a line of a stack trace is in a user's file. Only such lines help with a mistake in a model. */
export function isUsersFrame(frame: string): boolean {
  return /[/\\]/.test(frame) && !frame.includes(OWN_FILES_URL) && !/node:|node_modules[/\\]/.test(frame);
}
