import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import { Field, Problem } from './controls.js';
import { FormEntries } from './form.js';

interface Question {
  readonly title: string;
  readonly text?: string;
  readonly entry?: { readonly label: string; readonly value: string };
  readonly action: string;
  /** Carries out the action. If it throws, the dialog stays open and shows the error. It may ask another question. */
  readonly perform: (entered: string) => Promise<unknown>;
}

const current = signal<Question | undefined>(undefined);

/** Opens the page's modal dialog with a question. */
export function ask(question: Question): void {
  current.value = question;
}

export function Dialog(): JSX.Element | null {
  return current.value ? <OpenDialog key={current.value} question={current.value} /> : null;
}

function OpenDialog({ question }: { question: Question }): JSX.Element {
  const { title, text, entry, action, perform } = question;
  const dialog = useRef<HTMLDialogElement>(null);
  const [{ isBusy, problem }, setState] = useState<{ isBusy?: boolean; problem?: string }>({});
  const close = (): void => dialog.current?.close();
  useLayoutEffect(() => {
    dialog.current?.showModal();
    dialog.current?.querySelector('input')?.select();
  }, []);
  const submit = (event: SubmitEvent): void => {
    const entered = new FormEntries(event).text('entry').trim();
    setState({ isBusy: true });
    perform(entered).then(close, (error: unknown) => setState({ problem: messageOf(error) }));
  };
  return (
    <dialog ref={dialog} aria-label={title} onClose={() => current.value === question && (current.value = undefined)}>
      <form onSubmit={submit}>
        <h1>{title}</h1>
        {text && <p>{text}</p>}
        {entry && (
          <Field label={entry.label}>
            <input name="entry" defaultValue={entry.value} maxLength={200} required />
          </Field>
        )}
        <Problem text={problem} />
        <span class="line">
          <span class="spacer" />
          <button type="button" onClick={close}>
            Cancel
          </button>
          <button class="primary" disabled={isBusy}>
            {action}
          </button>
        </span>
      </form>
    </dialog>
  );
}
