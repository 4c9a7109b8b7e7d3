import type { JSX } from 'preact';
import { IconButton } from './controls.js';

export function ShortcutList({
  shortcuts,
  hotkey,
}: {
  shortcuts: readonly (readonly [string, string])[];
  hotkey?: string;
}): JSX.Element {
  return (
    <>
      <IconButton icon="keys" label="Keyboard shortcuts" aria-keyshortcuts={hotkey} popovertarget="shortcuts" />
      <dl id="shortcuts" class="popover pairs" popover="auto">
        {shortcuts.map(([keys, action]) => (
          <>
            <dt>
              <kbd>{keys}</kbd>
            </dt>
            <dd>{action}</dd>
          </>
        ))}
      </dl>
    </>
  );
}
