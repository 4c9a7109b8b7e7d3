// The input fields of the editors.
import type { ComponentChildren, JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';

export interface FieldProblem {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** The part of the text that the problem is about. */
  readonly span?: { readonly start: number; readonly end: number };
}

interface TextProps {
  readonly label: string;
  readonly value: string;
  /** In a deferred field, this may throw to refuse the text. */
  readonly onEdit: (text: string) => void;
  /** Whether `onEdit` is called only at Enter or when the field is left, and not with each key. */
  readonly isDeferred?: boolean;
  readonly look?: 'code' | 'lines' | 'type';
  readonly placeholder?: string;
  readonly problems?: readonly FieldProblem[];
}

/** Makes the field that has the focus commit what was typed in it. */
export function commitTyping(): void {
  if (document.activeElement?.matches('.entry :is(input, textarea)')) {
    document.activeElement.dispatchEvent(new Event('change'));
  }
}

export function TextField({
  label,
  value,
  onEdit,
  isDeferred,
  look,
  placeholder,
  problems = [],
}: TextProps): JSX.Element {
  const [{ typed, error }, setState] = useState<{ typed?: string; error?: string }>({});
  const id = useId();
  const all: readonly FieldProblem[] = error === undefined ? problems : [{ severity: 'error', message: error }];
  const commit = (text: string): void => {
    try {
      if (text !== value) onEdit(text);
      setState({});
    } catch (error) {
      setState({ typed: text, error: messageOf(error) });
    }
  };
  type Typing = { currentTarget: { value: string } };
  const shared = {
    id,
    placeholder,
    value: typed ?? value,
    class: look && 'code',
    spellcheck: false,
    autocomplete: 'off',
    'aria-invalid': all.some(({ severity }) => severity === 'error'),
    'aria-describedby': `${id}r`,
    onInput: ({ currentTarget }: Typing) =>
      isDeferred ? setState({ typed: currentTarget.value }) : onEdit(currentTarget.value),
    onChange: ({ currentTarget }: Typing) => isDeferred && commit(currentTarget.value),
    // While there is uncommitted text, Esc and undo discard that text and do nothing else.
    onKeyDown(event: KeyboardEvent & Typing) {
      const isUndo = (event.ctrlKey || event.metaKey) && event.key === 'z';
      if (typed === undefined || (event.key !== 'Escape' && !isUndo)) return;
      event.currentTarget.value = value;
      setState({});
      event.preventDefault();
      event.stopPropagation();
    },
  };
  return (
    <div class="field entry">
      <label for={id}>{label}</label>
      {look === 'lines' || (look === 'code' && value.includes('\n')) ? (
        <textarea {...shared} />
      ) : (
        <input {...shared} list={look === 'type' ? 'types' : undefined} maxLength={look ? undefined : 200} />
      )}
      <FieldProblems id={`${id}r`} problems={all} text={value} />
    </div>
  );
}

export function FieldProblems({
  id,
  problems,
  text = '',
}: {
  id?: string;
  problems: readonly FieldProblem[];
  text?: string;
}): JSX.Element {
  return (
    <div id={id} class="remarks" aria-live="polite">
      {problems.map(({ severity, message, span }) => (
        <p class={severity}>
          {span && span.end - span.start < text.length && (
            <code>
              {text.slice(Math.max(0, span.start - 20), span.start).replace(/^.*\n/s, '')}
              <mark>{text.slice(span.start, Math.min(span.end, span.start + 60)) || ' '}</mark>
              {text.slice(span.end, span.end + 12).replace(/\n.*/s, '')}
            </code>
          )}
          {message}
        </p>
      ))}
    </div>
  );
}

export type Option<Value> = readonly [label: string, value: Value];

interface PickProps<Value> {
  readonly label: string;
  readonly options: readonly Option<Value>[];
  readonly value: Value;
  readonly onPick: (value: Value) => void;
  readonly children?: ComponentChildren;
}

/** A drop-down list. Values are compared by their content, and one that is not among the options shows as missing. */
export function SelectField<Value>({ label, options, value, onPick, children }: PickProps<Value>): JSX.Element {
  const id = useId();
  const wanted = JSON.stringify(value);
  const chosen = options.findIndex(([, each]) => JSON.stringify(each) === wanted);
  return (
    <div class="field entry">
      <label for={id}>{label}</label>
      <span class="line">
        <select id={id} value={chosen} onChange={({ currentTarget }) => onPick(options[+currentTarget.value][1])}>
          {chosen < 0 && (
            <option value={-1} disabled>
              (missing)
            </option>
          )}
          {options.map(([text], index) => (
            <option value={index}>{text}</option>
          ))}
        </select>
        {children}
      </span>
    </div>
  );
}

/**
 * A drop-down list whose choice takes effect only with its button, so that the arrow keys can go through the options.
 */
export function SelectWithButton<Value>({
  action,
  onPick,
  ...rest
}: Omit<PickProps<Value>, 'value'> & { action: string }): JSX.Element | null {
  const [index, setIndex] = useState(0);
  const { options, label } = rest;
  const chosen = options.at(index) ?? options.at(0);
  return chosen === undefined ? null : (
    <SelectField
      {...rest}
      value={chosen[1]}
      onPick={(value) => setIndex(options.findIndex(([, each]) => each === value))}
    >
      <button aria-label={`${action}: ${label}`} onClick={() => onPick(chosen[1])}>
        {action}
      </button>
    </SelectField>
  );
}

export function Checkbox({
  label,
  value,
  onEdit,
}: {
  label: string;
  value: boolean;
  onEdit: (value: boolean) => void;
}): JSX.Element {
  return (
    <label class="inline">
      <input type="checkbox" checked={value} onChange={() => onEdit(!value)} />
      {label}
    </label>
  );
}
