import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { GRID } from '../../../drawing/geometry.js';
import { Icon, IconButton, ZoomTools } from '../../../ui/controls.js';
import { ShortcutList } from '../../../ui/shortcut-list.js';
import * as commands from '../commands.js';
import type { Editor } from '../editor.js';

type Command = (editor: Editor) => unknown;

const nudge =
  (x: number, y: number): Command =>
  (editor) =>
    commands.nudge(editor, { x: GRID * x, y: GRID * y });

/** The keys that work anywhere outside a field. "Ctrl" also stands for ⌘. */
const KEYS = new Map<string, Command>([
  ['Delete', commands.remove],
  ['Backspace', commands.remove],
  ['Ctrl c', commands.copy],
  ['Ctrl x', commands.cut],
  ['Ctrl v', commands.paste],
  ['Ctrl d', commands.duplicate],
  ['Ctrl a', (editor) => editor.select(commands.selectAll(editor))],
  ['Escape', (editor) => editor.select([])],
  ['F2', commands.focusProperties],
]);
const ON_THE_CANVAS = new Map<string, Command>([
  ['Enter', commands.enter],
  ['ArrowLeft', nudge(-1, 0)],
  ['ArrowRight', nudge(1, 0)],
  ['ArrowUp', nudge(0, -1)],
  ['ArrowDown', nudge(0, 1)],
]);

const SHORTCUTS = [
  ['Shift click', 'add to the selection'],
  ['Shift drag', 'select within a frame'],
  ['Ctrl A', 'select all'],
  ['← ↑ ↓ →', 'move the selection, or pan'],
  ['+ − 0', 'zoom in, out, to fit'],
  ['Enter', 'go down a level'],
  ['F2, Esc', 'to the properties, and back'],
  ['Ctrl X C V D', 'cut, copy, paste, duplicate'],
  ['Delete', 'delete'],
  ['Ctrl Z, Y', 'undo, redo'],
  ['Ctrl S', 'save'],
] as const;

/** The editor's buttons. It also handles the keyboard shortcuts. */
export function Toolbar({ editor }: { editor: Editor }): JSX.Element {
  const [busy, setBusy] = useState<Command>();
  const perform = async (command: Command): Promise<void> => {
    try {
      const work = command(editor);
      if (!(work instanceof Promise)) return;
      setBusy(() => command);
      await work.finally(() => setBusy(undefined));
    } catch (error) {
      editor.file.showError(error);
    }
  };
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const target = event.target as Element;
      if (event.defaultPrevented || document.querySelector('dialog, :popover-open')) return;
      if (target.matches('input, select, textarea')) {
        return void (event.key === 'Escape' && editor.viewport.element?.focus());
      }
      const name = event.ctrlKey || event.metaKey ? `Ctrl ${event.key.toLowerCase()}` : event.key;
      const command = KEYS.get(name) ?? (target === editor.viewport.element ? ON_THE_CANVAS.get(name) : undefined);
      // If text is selected on the page, copying is left to the browser.
      if (command === undefined || (command === commands.copy && getSelection()?.isCollapsed === false)) return;
      event.preventDefault();
      void perform(command);
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  const disabled = editor.selection.value.size === 0;
  const button = (label: string, command: Command, icon?: 'download'): JSX.Element => (
    <button disabled={busy === command} onClick={() => void perform(command)}>
      {icon && <Icon name={icon} />}
      {label}
    </button>
  );
  return (
    <>
      <span class="divider" />
      <span class="group">
        <IconButton icon="copy" label="Copy" disabled={disabled} onClick={() => void perform(commands.copy)} />
        <IconButton icon="paste" label="Paste" onClick={() => void perform(commands.paste)} />
        <IconButton icon="trash" label="Delete" disabled={disabled} onClick={() => void perform(commands.remove)} />
      </span>
      <span class="divider" />
      <ZoomTools target={editor.viewport} />
      {button('Lay out', commands.arrangeAll)}
      <span class="spacer" />
      {button('SVG', () => commands.exportPicture(editor, 'svg'), 'download')}
      {button('PNG', () => commands.exportPicture(editor, 'png'), 'download')}
      {editor.content.value.kind === 'coupled' && button('Export to CD++…', commands.exportMa)}
      {button('Generate code', commands.generate)}
      <ShortcutList shortcuts={SHORTCUTS} />
    </>
  );
}
