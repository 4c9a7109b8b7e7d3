import type { JSX } from 'preact';
import type { Update } from '../../server/shared/protocol.js';
import type { Command } from '../../server/shared/requests.js';
import { useConnection } from '../connection/hooks.js';
import { Icon, NumberBox } from '../ui/controls.js';
import { FormEntries } from '../ui/form.js';
import { useShortcuts } from './shortcuts.js';
import { AddView } from './view-grid.js';

/** The controls that steer a run. Observers and replays get only the menu of views. */
export function Toolbar(): JSX.Element {
  const connection = useConnection();
  const update = connection.update.value;
  useShortcuts();
  return (
    <div class="toolbar">
      {update && connection.isController.value && connection.info.value?.isReplay !== true && (
        <Controls update={update} />
      )}
      <span class="hint cut" role="status" aria-label="Views">
        {update && modeOf(update)}
      </span>
      <span class="spacer" />
      <AddView />
    </div>
  );
}

function modeOf({ status, isAwaited, watchToken }: Update): string {
  if (isAwaited) return 'Every instant is drawn';
  if (status.state !== 'running') return '';
  return watchToken === undefined ? 'Sampling: the run does not wait for observers' : 'Sampling: views skip instants';
}

function Controls({ update: { status, isLive, governor, speed } }: { update: Update }): JSX.Element {
  const connection = useConnection();
  const isRunning = status.state === 'running';
  const disabled = !isLive || !['paused', 'running', 'done'].includes(status.state);
  const sendCommand = (command: Command): void => void connection.sendCommand(command);
  const withNumber =
    (kind: 'number' | 'time', label: string, command: (value: number) => Command) => (event: SubmitEvent) => {
      try {
        const value = new FormEntries(event)[kind]('value', label);
        if (value === undefined) throw new Error(`${label} is missing`);
        sendCommand(command(value));
      } catch (error) {
        connection.showError(error);
      }
    };
  return (
    <>
      <button
        class="primary run"
        aria-keyshortcuts="Space"
        disabled={disabled}
        onClick={() => sendCommand({ verb: isRunning ? 'pause' : 'run' })}
      >
        <Icon name={isRunning ? 'pause' : 'play'} />
        {isRunning ? 'Pause' : 'Run'}
      </button>
      <button aria-keyshortcuts="S" disabled={disabled} onClick={() => sendCommand({ verb: 'step', count: 1 })}>
        <Icon name="step" />
        Step
      </button>
      <form class="joined" onSubmit={withNumber('number', 'The number of steps', (count) => ({ verb: 'step', count }))}>
        <button aria-keyshortcuts="N" disabled={disabled}>
          Step by
        </button>
        <input class="number" name="value" aria-label="Number of steps" defaultValue="10" />
      </form>
      <form class="joined" onSubmit={withNumber('time', 'The time to run to', (until) => ({ verb: 'run', until }))}>
        <button disabled={disabled}>Run to</button>
        <input class="number" name="value" aria-label="Time to run to" aria-keyshortcuts="T" placeholder="time" />
      </form>
      <button aria-keyshortcuts="Shift+R" onClick={() => sendCommand({ verb: 'reset' })}>
        <Icon name="reset" />
        Reset
      </button>
      <span class="divider" />
      <label class="inline" title="Units of simulated time to a second. Empty is full speed">
        Real-time factor
        <NumberBox
          label="Real-time factor"
          value={speed}
          placeholder="none"
          onCommit={(chosen) => sendCommand({ verb: 'speed', speed: chosen })}
        />
      </label>
      <label class="inline" title="The run does not pass an instant until every open view has drawn it">
        <input
          type="checkbox"
          role="switch"
          aria-keyshortcuts="G"
          checked={governor}
          onChange={() => sendCommand({ verb: 'governor', isOn: !governor })}
        />
        Governor
      </label>
    </>
  );
}
