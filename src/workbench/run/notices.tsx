import type { JSX } from 'preact';
import type { Failure, RunState } from '../../server/shared/protocol.js';
import { useConnection } from '../connection/hooks.js';
import { Problem, IconButton } from '../ui/controls.js';

const EXPLANATIONS: Partial<Record<RunState, string>> = {
  queued: 'This run waits for its turn. It starts when another has finished or is cancelled. Paused runs count too.',
  cancelled: 'This run was cancelled. What was filmed and tracked until then can still be seen.',
  interrupted: 'The server stopped during this run. A reset starts it anew.',
};

export function Notices(): JSX.Element {
  const connection = useConnection();
  const { state, failure } = connection.update.value?.status ?? {};
  return (
    <div class="notices">
      <Problem text={connection.problem.value} />
      {state && EXPLANATIONS[state] && <p class="note">{EXPLANATIONS[state]}</p>}
      {failure && <FailureNotice failure={failure} />}
      {connection.notice.value !== undefined && (
        <p class="problem" role="alert">
          {connection.notice.value}
          <IconButton icon="close" label="Dismiss" onClick={() => (connection.notice.value = undefined)} />
        </p>
      )}
    </div>
  );
}

function FailureNotice({ failure: { message, path, time, frames = [] } }: { failure: Failure }): JSX.Element {
  return (
    <div class="problem failure" role="alert">
      <strong>
        The run failed
        {path !== undefined && ` in ${path || 'the root'}`}
        {time !== undefined && ` at time ${time}`}
      </strong>
      <pre>{[message, ...frames.slice(0, 4)].join('\n')}</pre>
    </div>
  );
}
