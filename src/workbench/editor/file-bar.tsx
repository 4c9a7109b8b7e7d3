import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { isDiagramFile, stemOf } from '../../formats/diagrams/paths.js';
import { breadcrumbs, editorAddressOf, openNewRun } from '../route.js';
import { Brand, Icon, IconButton } from '../ui/controls.js';
import { ask } from '../ui/dialog.js';
import { commitTyping } from './fields.js';
import { folderOf } from './folder.js';
import type { OpenFile } from './open-file.js';

interface Props {
  readonly file: OpenFile<unknown>;
  readonly children?: ComponentChildren;
}

/** The header and toolbar that both editors have, with saving, undo, notices and conflicts. */
export function FileBar({ file, children }: Props): JSX.Element {
  const { history, name, client } = file;
  const save = (): void => void file.save().catch(file.showError);
  const run = async (): Promise<void> => {
    await file.save();
    // A .ma model runs with the file of events that the first page would suggest.
    const described = isDiagramFile(name) ? undefined : await client.describe(name);
    const params = (described?.suggested ?? []).map(([key, value]): [string, string] => [key, value]);
    const spec = { model: name, params, startsPaused: true, isFilmed: false };
    await openNewRun(client, { spec });
  };
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const key = (event.shiftKey ? 'shift ' : '') + event.key.toLowerCase();
      const action = { s: save, z: () => history.undo(), y: () => history.redo(), 'shift z': () => history.redo() }[
        key
      ];
      if (!(event.ctrlKey || event.metaKey) || action === undefined || document.querySelector('dialog')) return;
      event.preventDefault();
      commitTyping();
      action();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  return (
    <>
      <header class="top">
        <Brand leadsHome />
        <a class="back" href="#">
          Models and runs
        </a>
        {breadcrumbs().map((outer, index, all) => (
          <a class="back outer cut" href={editorAddressOf(outer, all.slice(0, index))}>
            {stemOf(outer)}
          </a>
        ))}
        <h1 class="cut">{name}</h1>
        <span class={`badge ${file.isDirty.value ? 'queued' : ''}`} role="status" aria-label="File">
          {file.isDirty.value ? 'unsaved' : 'saved'}
        </span>
        <span class="spacer" />
        <button title="Ctrl S" onClick={save}>
          Save
        </button>
        <button class="primary" onClick={() => void run().catch(file.showError)}>
          <Icon name="play" />
          Save and run
        </button>
      </header>
      <div class="toolbar">
        <span class="group">
          <IconButton
            icon="undo"
            label="Undo"
            disabled={history.past.value.length === 0}
            onClick={() => history.undo()}
          />
          <IconButton
            icon="redo"
            label="Redo"
            disabled={history.future.value.length === 0}
            onClick={() => history.redo()}
          />
        </span>
        {children}
      </div>
      {file.hasConflict.value && <Conflict file={file} />}
      <NoticeLine file={file} />
    </>
  );
}

function NoticeLine({ file }: Props): JSX.Element | null {
  const { text, isProblem } = file.notice.value ?? {};
  return text === undefined ? null : (
    <p class={isProblem ? 'problem' : 'note'} role={isProblem ? 'alert' : 'status'} aria-label="Notice">
      {text}
      <IconButton icon="close" label="Dismiss" onClick={() => (file.notice.value = undefined)} />
    </p>
  );
}

function Conflict({ file }: Props): JSX.Element {
  const disk = file.disk.value;
  const copy = (): void =>
    ask({
      title: 'Save a copy',
      entry: { label: 'File name', value: file.name.replace(/(\.ddml)?\.\w+$/i, '-copy$&') },
      action: 'Save the copy',
      async perform(name) {
        if (folderOf(name) !== folderOf(file.name)) {
          throw new Error('The copy must be beside the original, whose files it names');
        }
        await file.saveCopy(name);
        location.hash = editorAddressOf(name) ?? '';
      },
    });
  return (
    <div class="note conflict" role="alert" aria-label="Conflict">
      <span class="spacer">
        {file.name} has changed on disk since you began, so it is not saved over. {disk.problem}
      </span>
      {disk.problem === undefined && <button onClick={() => file.revertToDisk()}>Load it from disk</button>}
      <button onClick={copy}>Save mine as a copy…</button>
      <button onClick={() => void file.save(disk).catch(file.showError)}>Overwrite it with mine</button>
    </div>
  );
}
