import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { isFinished } from '../../server/shared/protocol.js';
import { RECORDING_ENDING } from '../../server/shared/wire.js';
import { useConnection } from '../connection/hooks.js';
import { editorAddressOf } from '../route.js';
import { Brand, Icon, IconButton } from '../ui/controls.js';
import { download } from '../ui/files.js';
import { formatNumber, formatShort, plural } from '../ui/format.js';
import { ShortcutList } from '../ui/shortcut-list.js';
import { SHORTCUTS } from './shortcuts.js';

/** The top of a run's page: its state and clock, and the buttons to share, save and cancel it. */
export function Header(): JSX.Element {
  const connection = useConnection();
  const { status, watchToken, observers = 0 } = connection.update.value ?? {};
  const { spec, state, clock } = status ?? {};
  const { isReplay, timeUnit } = connection.info.value ?? {};
  useEffect(() => void (document.title = `${spec?.model ?? 'Run'} · warpdevs`), [spec?.model]);
  const saveRecording = async (): Promise<void> => {
    const content = await connection.client.download('GET', `runs/${connection.id}/recording`);
    download((connection.info.value?.name ?? 'run') + RECORDING_ENDING, new Blob([content]));
  };
  const figure = (label: string, text: string, unit?: string): JSX.Element => (
    <span class="figure">
      <span>
        {label}
        {unit && <span class="unit">, {unit}</span>}
      </span>
      <output aria-label={label} aria-live="off">
        {text}
      </output>
    </span>
  );
  const editorAddress = watchToken !== undefined && status?.isUploaded === false && editorAddressOf(status.spec.model);
  const address = `${location.origin}/#run=${connection.id}&token=${watchToken}`;
  return (
    <header class="top">
      <Brand leadsHome={watchToken !== undefined || status === undefined} />
      {watchToken !== undefined && (
        <a class="back" href="#">
          Models and runs
        </a>
      )}
      <h1 class="cut">
        {spec?.model} <span class="hint">{spec?.params.map((pair) => pair.join('=')).join(' ')}</span>
      </h1>
      {state && (
        <span class={`badge ${state}`} role="status" aria-label="State">
          {state}
        </span>
      )}
      {status && watchToken === undefined && <span class="badge">watching</span>}
      {editorAddress && <a href={editorAddress}>Edit</a>}
      <span class="spacer" />
      {clock && figure('Clock', formatNumber(clock.time, 10), timeUnit)}
      {clock && !isReplay && figure('Next event', formatNumber(clock.next, 10), timeUnit)}
      {clock && !isReplay && figure('Transitions', formatShort(clock.transitions))}
      {watchToken !== undefined && (
        <span class="group">
          <button popovertarget="share">
            <Icon name="share" />
            {observers > 0 ? plural(observers, 'observer') : 'Share'}
          </button>
          <IconButton
            icon="download"
            label="Save the recording"
            onClick={() => void saveRecording().catch(connection.showError)}
          />
          <ShortcutList shortcuts={SHORTCUTS} hotkey="?" />
          {state && !isFinished(state) && (
            <button
              onClick={() =>
                void connection.client.call('POST', `runs/${connection.id}/cancel`).catch(connection.showError)
              }
            >
              Cancel the run
            </button>
          )}
          <div id="share" class="popover" popover="auto">
            <h2>Share this run</h2>
            <p class="hint">Whoever has this link can watch this run, and can change nothing.</p>
            <input
              readOnly
              aria-label="Observers' link"
              value={address}
              onFocus={(event) => event.currentTarget.select()}
            />
          </div>
        </span>
      )}
      {clock && clock.end < Infinity && clock.end > 0 && (
        <progress aria-label="Progress" max={clock.end} value={clock.time} />
      )}
    </header>
  );
}
