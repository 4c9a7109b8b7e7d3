import type { Depots } from '../placement/migration.js';
import type { Crew } from './remote-pool.js';

/** A depot on each thread of a crew. */
export function threadDepots(crew: Crew): Depots {
  return {
    all: (errand, ...args) => crew.all('runErrand', errand, args) as Promise<never>,
    first: (errand, ...args) => crew.first('runErrand', errand, args) as Promise<never>,
  };
}
