import type { ButtonHTMLAttributes, ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { readNumber } from './format.js';
import { ZOOM_STEP, type Movable } from './gestures.js';

/** SVG paths, to be stroked on a square of 16 units. */
const ICONS = {
  play: 'M4.5 2.8v10.4L13 8z',
  pause: 'M5 3v10M11 3v10',
  step: 'M3.5 3.2v9.6L10.5 8zM13 3v10',
  reset: 'M3 8a5 5 0 1 0 1.7-3.8L3 5.8M3 2.5v3.3h3.3',
  close: 'M4 4l8 8M12 4l-8 8',
  plus: 'M8 3v10M3 8h10',
  minus: 'M3 8h10',
  fit: 'M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10',
  picture: 'M2 5h2.5l1.2-2h4.6l1.2 2H14v8H2zM8 6.7a2.1 2.1 0 1 0 0 4.2 2.1 2.1 0 0 0 0-4.2',
  download: 'M8 2.5v8M4.5 7L8 10.5 11.5 7M3 13.5h10',
  enlarge: 'M9.5 2.5h4v4M13.5 2.5l-4 4M6.5 13.5h-4v-4M2.5 13.5l4-4',
  sliders: 'M2.5 4.5h11M2.5 11.5h11M6 2.5v4M10 9.5v4',
  track: 'M2 12h3V7h4v3h2V4h3',
  share: 'M6.7 9.3l2.6-2.6M7 4.5l1-1a3 3 0 0 1 4.5 4.5l-1 1M9 11.5l-1 1A3 3 0 0 1 3.5 8l1-1',
  keys: 'M1.5 4.5h13v7.5h-13zM4.5 7h.1M8 7h.1M11.5 7h.1M5.5 9.7h5',
  undo: 'M6 3L2.5 6.5 6 10M2.5 6.5H10a3.3 3.3 0 0 1 0 6.6H7',
  redo: 'M10 3l3.5 3.5L10 10M13.5 6.5H6a3.3 3.3 0 0 0 0 6.6h3',
  copy: 'M5.5 5.5h8v8h-8zM10.5 5.5v-3h-8v8h3',
  paste: 'M5.5 3.5h-2v10h9v-10h-2M5.5 2h5v3h-5z',
  trash: 'M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.7 9h6.6l.7-9',
  left: 'M10 3.5L5.5 8l4.5 4.5',
  right: 'M6 3.5L10.5 8 6 12.5',
  up: 'M3.5 10L8 5.5l4.5 4.5',
  down: 'M3.5 6L8 10.5 12.5 6',
};

export function Icon({ name }: { name: keyof typeof ICONS }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

interface IconButtonProps extends ButtonHTMLAttributes<HTMLButtonElement> {
  readonly icon: keyof typeof ICONS;
  readonly label: string;
}

/** A button that shows only its icon. */
export function IconButton({ icon, label, ...rest }: IconButtonProps): JSX.Element {
  return (
    <button type="button" class="tool" aria-label={label} title={label} {...rest}>
      <Icon name={icon} />
    </button>
  );
}

export function ZoomTools({ target }: { target: Movable }): JSX.Element {
  return (
    <span class="group">
      <IconButton icon="minus" label="Zoom out" onClick={() => target.zoom(1 / ZOOM_STEP)} />
      <IconButton icon="plus" label="Zoom in" onClick={() => target.zoom(ZOOM_STEP)} />
      <IconButton icon="fit" label="Fit" onClick={() => target.fit()} />
    </span>
  );
}

interface ChoiceProps {
  readonly label: string;
  readonly options: readonly string[];
  readonly chosen: number;
  readonly onChoose: (index: number) => void;
}

/** A drop-down list whose options are known by their index. */
export function Choice({ label, options, chosen, onChoose }: ChoiceProps): JSX.Element {
  return (
    <select aria-label={label} title={label} onChange={({ currentTarget }) => onChoose(currentTarget.selectedIndex)}>
      {options.map((option, index) => (
        <option selected={index === chosen}>{option}</option>
      ))}
    </select>
  );
}

export function Field({ label, children }: { label: string; children: ComponentChildren }): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      {children}
    </label>
  );
}

interface NumberProps {
  readonly label: string;
  readonly value: number | undefined;
  /** The box may be left empty only if it has a placeholder. */
  readonly placeholder?: string;
  readonly onCommit: (value: number | undefined) => void;
}

/** A field for a number. What is being typed stays, however often the page is rendered meanwhile. */
export function NumberBox({ label, value, placeholder, onCommit }: NumberProps): JSX.Element {
  const [typed, setTyped] = useState<string>();
  const isEmpty = (text: string): boolean => placeholder !== undefined && text.trim() === '';
  const isWrong = (text: string): boolean => !isEmpty(text) && Number.isNaN(readNumber(text));
  return (
    <input
      class="number"
      inputMode="decimal"
      aria-label={label}
      aria-invalid={typed !== undefined && isWrong(typed)}
      title={typed !== undefined && isWrong(typed) ? 'Expected a number, such as 100, 0.5 or 1e6' : label}
      placeholder={placeholder}
      value={typed ?? value ?? ''}
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      onChange={({ currentTarget: { value: text } }) => {
        if (isWrong(text)) return;
        onCommit(isEmpty(text) ? undefined : readNumber(text));
        setTyped(undefined);
      }}
    />
  );
}

interface FileProps {
  readonly label: string;
  readonly accept?: string;
  readonly multiple?: boolean;
  readonly onFiles: (files: File[]) => void;
}

export function FileButton({ label, onFiles, ...rest }: FileProps): JSX.Element {
  return (
    <label class="button">
      {label}
      <input
        type="file"
        class="unseen"
        {...rest}
        onChange={({ currentTarget }) => {
          const files = [...(currentTarget.files ?? [])];
          currentTarget.value = '';
          if (files.length > 0) onFiles(files);
        }}
      />
    </label>
  );
}

export function Brand({ leadsHome = false }: { leadsHome?: boolean }): JSX.Element {
  return (
    <a class="brand" href={leadsHome ? '#' : undefined} title={leadsHome ? 'Models and runs' : undefined}>
      <img src="icon.svg" alt="" />
      warpdevs
    </a>
  );
}

export function Problem({ text }: { text: string | undefined }): JSX.Element | null {
  return text === undefined ? null : (
    <p class="problem" role="alert">
      {text}
    </p>
  );
}

export function Empty({ children }: { children: ComponentChildren }): JSX.Element {
  return <p class="empty">{children}</p>;
}
