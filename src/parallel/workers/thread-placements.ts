import type { Placements } from '../placement/migration.js';
import type { RemotePool } from './remote-pool.js';

/** A depot on each thread of a crew. */
export function threadDepots(pool: RemotePool): Placements {
  return {
    all: (errand, ...args) => pool.all('runErrand', errand, args) as Promise<never>,
    first: (errand, ...args) => pool.first('runErrand', errand, args) as Promise<never>,
  };
}
