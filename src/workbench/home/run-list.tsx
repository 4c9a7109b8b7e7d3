import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import type { Client } from '../../server/shared/client.js';
import { isFinished, type RunStatus } from '../../server/shared/protocol.js';
import { addressOf } from '../route.js';
import { Problem } from '../ui/controls.js';
import { formatNumber } from '../ui/format.js';

const POLL_MS = 1000;
const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function RunList({ client }: { client: Client }): JSX.Element {
  const [runs, setRuns] = useState<RunStatus[]>([]);
  const [problem, setProblem] = useState<string>();
  const showError = (error: unknown): void => setProblem(messageOf(error));
  const refresh = async (): Promise<void> => {
    setRuns((await client.call<RunStatus[]>('GET', 'runs')).reverse());
    setProblem(undefined);
  };
  useEffect(() => {
    const poll = (): void => void (document.hidden || refresh().catch(showError));
    const timer = setInterval(poll, POLL_MS);
    poll();
    return () => clearInterval(timer);
  }, [client]);
  const end = ({ id, state, spec }: RunStatus): void => {
    if (isFinished(state) && !confirm(`Delete this run of ${spec.model}, with its recording?`)) return;
    const ending = isFinished(state) ? client.call('DELETE', `runs/${id}`) : client.call('POST', `runs/${id}/cancel`);
    ending.then(refresh).catch(showError);
  };
  return (
    <section class="card" aria-label="Runs">
      <h1>Runs</h1>
      <Problem text={problem} />
      {runs.length === 0 ? (
        <p class="hint">None yet. A run goes on when its page is closed, and is listed here.</p>
      ) : (
        <table>
          <thead>
            <tr>
              {['Model', 'State', 'Clock', 'Created', 'Action'].map((title) => (
                <th>{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {runs.map((run) => (
              <tr key={run.id}>
                <td>
                  <a href={addressOf('run', run.id)}>{run.spec.model}</a>{' '}
                  <span class="hint">{run.spec.params.map((pair) => pair.join('=')).join(' ')}</span>
                </td>
                <td>
                  <span class={`badge ${run.state}`} title={run.failure?.message}>
                    {run.state}
                  </span>
                </td>
                <td>
                  {formatNumber(run.clock.time)}
                  {run.clock.end < Infinity && <span class="hint"> of {formatNumber(run.clock.end)}</span>}
                </td>
                <td>{WHEN.format(run.createdAt)}</td>
                <td>
                  <button onClick={() => end(run)}>{isFinished(run.state) ? 'Delete' : 'Cancel'}</button>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}
