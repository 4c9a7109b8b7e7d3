import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Level } from '../../server/shared/protocol.js';
import type { TrackSpec } from '../../server/shared/requests.js';
import { useAnswer, useConnection, useScene } from '../connection/hooks.js';
import { IconButton } from '../ui/controls.js';
import { FormEntries } from '../ui/form.js';
import { formatNumber, labelOf, plural, readNumber } from '../ui/format.js';
import { showTracks } from './view-grid.js';

/**
 * The panel for the selected model: its state, buttons to track its fields and ports, and a form to inject messages.
 */
export function Inspector(): JSX.Element {
  const connection = useConnection();
  const level = useAnswer({ verb: 'level', path: connection.selected.value?.path ?? '', offset: 0, count: 0 });
  if (level === undefined) return <section class="inspector" />;
  const { path, name, definition, isAtomic, atomics, inputs, outputs } = level;
  return (
    <section class="inspector" aria-label="Inspector">
      <h2 class="subject">
        {path || name} <span class="hint">{isAtomic ? definition : plural(atomics, 'atomic model')}</span>
      </h2>
      {isAtomic && <Fields level={level} />}
      {inputs.map((input) => (
        <Row track={{ path, of: 'input', name: input }} value="input" />
      ))}
      {outputs.map((output) => (
        <Row track={{ path, of: 'output', name: output }} value="output" />
      ))}
      {inputs.length > 0 && connection.isController.value && <Injector key={path} level={level} />}
      {connection.selected.value === undefined && <p class="hint">Select a model to see and track its state.</p>}
    </section>
  );
}

function Fields({ level: { path, fields } }: { level: Level }): JSX.Element {
  const scene = useScene({ kind: 'state', path });
  const values = new Map(scene?.fields);
  const shown = (text = ''): string => (Number.isNaN(readNumber(text)) ? text : formatNumber(readNumber(text)));
  return (
    <>
      <p class="hint">Next event: {scene?.next === undefined ? '' : formatNumber(scene.next, 10)}</p>
      {fields.map((name) => (
        <Row track={{ path, of: 'field', name }} value={shown(values.get(name))} title={values.get(name)} />
      ))}
    </>
  );
}

function Row({ track, value, title }: { track: TrackSpec; value: string; title?: string }): JSX.Element {
  const connection = useConnection();
  const { id } = connection.tracks.value.find((each) => each.of === track.of && labelOf(each) === labelOf(track)) ?? {};
  const toggle = (): void => {
    if (id === undefined) showTracks();
    void connection.sendCommand(id === undefined ? { verb: 'track', track } : { verb: 'untrack', id });
  };
  return (
    <div class="member">
      {connection.isController.value && (
        <IconButton icon="track" label={`Track ${labelOf(track)}`} aria-pressed={id !== undefined} onClick={toggle} />
      )}
      <span class="cut">{track.name}</span>
      <span class={track.of === 'field' ? 'value cut' : 'hint'} title={title}>
        {value}
      </span>
    </div>
  );
}

function Injector({ level: { path, inputs } }: { level: Level }): JSX.Element {
  const connection = useConnection();
  const [receipt, setReceipt] = useState('');
  const inject = async (event: SubmitEvent): Promise<void> => {
    const entries = new FormEntries(event);
    const input = entries.text('input');
    const text = entries.text('value');
    const time = entries.time('time', 'The time');
    const isTaken = await connection.sendCommand({ verb: 'inject', path, input, text, time });
    setReceipt(isTaken ? `${text} goes to ${input} ${time === undefined ? 'in the next step' : `at ${time}`}.` : '');
  };
  return (
    <form class="injector" onSubmit={(event) => void inject(event).catch(connection.showError)}>
      <select name="input" aria-label="Port to inject into">
        {inputs.map((input) => (
          <option>{input}</option>
        ))}
      </select>
      <input name="value" aria-label="Value to inject" placeholder="number, text, JSON" required />
      <input name="time" aria-label="Time of the injection" placeholder="now" />
      <button>Inject</button>
      <p class="hint" role="status">
        {receipt}
      </p>
    </form>
  );
}
