import { useEffect } from 'preact/hooks';

export const SHORTCUTS = [
  ['Space', 'run or pause'],
  ['S', 'one step'],
  ['N', 'that many steps'],
  ['T', 'type a time to run to'],
  ['G', 'the Governor'],
  ['Shift R', 'reset'],
  ['/', 'search the structure'],
  ['?', 'this list'],
  ['← ↑ ↓ →', 'pan or orbit a view'],
  ['+ − 0', 'zoom it in, out, to fit'],
] as const;

/**
 * Makes a key operate the control that names it in `aria-keyshortcuts`, so that a shortcut and its control cannot
 * differ.
 */
export function useShortcuts(): void {
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const { key, shiftKey, ctrlKey, metaKey, altKey, defaultPrevented } = event;
      const target = event.target as Element;
      const isTyping = target.matches('select, input:not([type=checkbox], [type=range])');
      const isPressing = key === ' ' && target.matches('button, input, summary, [role=button]');
      if (ctrlKey || metaKey || altKey || defaultPrevented || isTyping || isPressing) return;
      const name = key === ' ' ? 'Space' : /^[a-z]$/i.test(key) ? (shiftKey ? 'Shift+' : '') + key.toUpperCase() : key;
      const controls = [...document.querySelectorAll<HTMLElement>('[aria-keyshortcuts]')];
      const control = controls.find(({ ariaKeyShortcuts }) => ariaKeyShortcuts === name);
      if (control === undefined) return;
      event.preventDefault();
      if (control.matches('input:not([type=checkbox])')) control.focus();
      else control.click();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
}
