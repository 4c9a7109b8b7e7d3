import { effect } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import { Brand, Problem } from '../ui/controls.js';
import { commitTyping } from './fields.js';
import type { OpenFile } from './open-file.js';

const DRAFT_MS = 400;
const REFRESH_MS = 2000;

interface Opened<Value> {
  readonly file: OpenFile<Value>;
  /** Reads again the other files that this one depends on. */
  refresh?(): Promise<void>;
}

interface Props<Editor> {
  readonly name: string;
  readonly open: () => Promise<Editor>;
  readonly children: (editor: Editor) => JSX.Element;
}

/** Opens a file, or says why it cannot. While the file is open, the page keeps its draft and watches the disk. */
export function FilePage<Editor extends Opened<unknown>>({ name, open, children }: Props<Editor>): JSX.Element {
  const [{ editor, problem }, setState] = useState<{ editor?: Editor; problem?: string }>({});
  useLayoutEffect(() => {
    document.title = `${name} · warpdevs`;
    open().then(
      (opened) => setState({ editor: opened }),
      (error: unknown) => setState({ problem: messageOf(error) }),
    );
  }, []);
  useLayoutEffect(() => editor && keepInSync(editor), [editor]);
  if (editor !== undefined) return children(editor);
  return (
    <div class="page">
      <header class="top">
        <Brand leadsHome />
        <h1 class="cut">{name}</h1>
      </header>
      <Problem text={problem && `This file cannot be opened, and is left as it is.\n${problem}`} />
    </div>
  );
}

/** Saves the draft after each edit, and polls for changes on disk. Returns a function that stops both. */
function keepInSync(editor: Opened<unknown>): () => void {
  const { file } = editor;
  const ended = new AbortController();
  let draftTimer = 0;
  let isRefreshing = false;
  const stop = effect(() => {
    void [file.history.now.value, file.hasConflict.value];
    clearTimeout(draftTimer);
    draftTimer = window.setTimeout(
      () =>
        file.keepDraft() || file.showError('The browser has no room for your unsaved work, so a reload would lose it'),
      DRAFT_MS,
    );
  });
  const refresh = (): void => {
    if (isRefreshing || document.hidden) return;
    isRefreshing = true;
    // Errors are ignored here. If the server cannot be reached, the next save will say so.
    void Promise.allSettled([file.refresh(), editor.refresh?.()]).then(() => (isRefreshing = false));
  };
  const refreshTimer = setInterval(refresh, REFRESH_MS);
  const leave = (event: Event): void => {
    commitTyping();
    if (!file.keepDraft()) event.preventDefault();
  };
  addEventListener('focus', refresh, { signal: ended.signal });
  for (const name of ['beforeunload', 'pagehide']) addEventListener(name, leave, { signal: ended.signal });
  return () => {
    stop();
    ended.abort();
    clearTimeout(draftTimer);
    clearInterval(refreshTimer);
    file.keepDraft();
  };
}
