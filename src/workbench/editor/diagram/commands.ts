// The commands behind the editor's toolbar and keys.
import { resolveFile, stemOf } from '../../../formats/diagrams/paths.js';
import type { Produced } from '../../../server/shared/editor-protocol.js';
import { boundsOf, centreOf, overlap, shifted, snap, type Point } from '../../drawing/geometry.js';
import { layOut } from '../../drawing/layout/auto-layout.js';
import { canvasOf, svgOf } from '../../drawing/svg/pictures.js';
import { breadcrumbs, editorAddressOf } from '../../route.js';
import { ask } from '../../ui/dialog.js';
import { download, savePicture } from '../../ui/files.js';
import { produce } from '../folder.js';
import { withEnding } from '../new-files.js';
import { clip, pasted, putOnClipboard, readClipboard, type Clipping } from './clipboard.js';
import type { Editor } from './editor.js';
import { moved, removed } from './edits.js';
import { indexOf, listIn } from './elements.js';

const PASTE_OFFSET = { x: 30, y: 30 };

export function remove(editor: Editor): void {
  if (editor.selection.value.size > 0) editor.edit(removed(editor.diagram, editor.selection.value));
}

export function copy(editor: Editor): void {
  putOnClipboard(clipOf(editor, editor.selection.value));
}

/** Removing a component also removes the results that refer to it, so those go on the clipboard too. */
export function cut(editor: Editor): void {
  const diagram = editor.content.value;
  const selection = editor.selection.value;
  const left = indexOf(removed(diagram, selection));
  const results = listIn(diagram, 'summary').flatMap(({ id }) => (left.has(id) ? [] : id));
  putOnClipboard(clipOf(editor, new Set([...selection, ...results])));
  remove(editor);
}

function clipOf({ diagram, file }: Editor, ids: ReadonlySet<string>): Clipping {
  const clipping = clip(diagram, file.name, ids);
  if (clipping === undefined) throw new Error('There is nothing to copy. A line goes only with both of its ends');
  return clipping;
}

export function duplicate(editor: Editor): void {
  insert(editor, clipOf(editor, editor.selection.value));
}

export function paste(editor: Editor): void {
  insert(editor, readClipboard());
}

/** Pastes within the viewport, and not exactly on top of another node. */
function insert(editor: Editor, clipping: Clipping | undefined): void {
  if (clipping === undefined) return;
  const corners = Object.values(clipping.part.layout).filter((at) => 'x' in at);
  const { visible } = editor.viewport;
  const bounds = boundsOf(corners);
  const here = centreOf(visible);
  const there = centreOf(bounds);
  let by = overlap(visible, bounds) ? { x: 0, y: 0 } : snap({ x: here.x - there.x, y: here.y - there.y });
  const taken = new Set(editor.sheet.value.nodes.map(({ x, y }) => `${x} ${y}`));
  while (corners.some(({ x, y }) => taken.has(`${x + by.x} ${y + by.y}`))) by = shifted(by, PASTE_OFFSET);
  const [diagram, ids] = pasted(editor.diagram, editor.file.name, clipping, by);
  editor.edit(diagram, { selects: ids });
  editor.refresh().catch(editor.file.showError);
}

export function selectAll({ sheet }: Editor): string[] {
  return [...sheet.value.nodes, ...sheet.value.lines].map(({ id }) => id);
}

export function nudge(editor: Editor, by: Point): void {
  editor.edit(moved(editor.diagram, editor.sheet.value, editor.selection.value, by), { gesture: 'nudge' });
}

export async function arrangeAll(editor: Editor): Promise<void> {
  const layout = await layOut(editor.diagram, editor.sheet.value);
  editor.edit({ ...editor.diagram, layout });
  editor.viewport.fit();
}

/** The address of the editor for the selected component, if it has one. */
export function innerEditorAddress({ selectedElement, file }: Editor): string | undefined {
  const model = selectedElement.value?.list === 'components' ? selectedElement.value.element.model : undefined;
  return model && 'file' in model
    ? editorAddressOf(resolveFile(file.name, model.file), [...breadcrumbs(), file.name])
    : undefined;
}

/** Opens the selected component's own file, or else focuses the element's first property. */
export function enter(editor: Editor): void {
  const address = innerEditorAddress(editor);
  if (address === undefined) focusProperties();
  else location.hash = address;
}

export function focusProperties(): void {
  // The timer waits for the panel, which is rendered in a microtask.
  setTimeout(() => {
    const first = document.querySelector<HTMLElement>('.properties :is(input, select)');
    first?.focus();
    if (first instanceof HTMLInputElement) first.select();
  });
}

export async function exportPicture({ sheet, content, file }: Editor, format: 'svg' | 'png'): Promise<void> {
  const svg = svgOf(sheet.value, content.value.name);
  if (format === 'png') savePicture(stemOf(file.name), await canvasOf(svg));
  else download(`${stemOf(file.name)}.svg`, new Blob([svg], { type: 'image/svg+xml' }));
}

export async function generate({ file }: Editor): Promise<void> {
  await file.save();
  await produce(file.client, { name: file.name }, (produced) => file.showNotice(describe(produced)));
}

export function exportMa({ file }: Editor): void {
  ask({
    title: 'Export the structure to CD++',
    entry: { label: 'File name', value: file.name.replace(/\.ddml\.json$/i, '.ma') },
    action: 'Save and export',
    async perform(target) {
      await file.save();
      await produce(file.client, { name: file.name, target: withEnding(target, '.ma') }, (produced) =>
        file.showNotice(describe(produced)),
      );
    },
  });
}

function describe({ written, warnings }: Produced): string {
  return [`Wrote ${written.join(', ')}.`, ...warnings].join('\n');
}
