import { show, UsageError } from '../../core/errors.js';
import { importFile, looksLikeFile } from '../../formats/loader/import-file.js';
import type { PlacementOptions } from './options.js';
import type { PortablePlacement } from './portable.js';

/** Takes what `locatePlacement` returned. It is apart from that, so that worker threads load no reader of tables. */
export async function loadPlacement(options: PortablePlacement): Promise<PlacementOptions> {
  const loaded: Record<string, unknown> = { ...options };
  for (const role of ['allocator', 'relocator'] as const) {
    const path = options[role];
    if (typeof path !== 'string' || !looksLikeFile(path)) continue;
    loaded[role] = (await importFile(path)).default;
    if (typeof loaded[role] !== 'function') {
      throw new UsageError(`${path} must export a function by default, not ${show(loaded[role])}`);
    }
  }
  return loaded;
}
