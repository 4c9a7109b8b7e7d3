import type { JSX } from 'preact';
import type { Outcome, Pairs } from '../../server/shared/protocol.js';
import { useConnection } from '../connection/hooks.js';
import { formatCount } from '../ui/format.js';
import { Panel } from '../ui/panel.js';

/** The report and the summary of a finished run, and what its model has printed. */
export function ResultsView(): JSX.Element {
  const connection = useConnection();
  const { outcome } = connection.update.value?.status ?? {};
  const section = (title: string, rows: Pairs): JSX.Element | false =>
    rows.length > 0 && (
      <>
        <h2>{title}</h2>
        <dl class="pairs">
          {rows.map(([name, text]) => (
            <>
              <dt>{name}</dt>
              <dd>{text}</dd>
            </>
          ))}
        </dl>
      </>
    );
  return (
    <Panel>
      <div class="results" tabIndex={0}>
        {outcome === undefined && <p class="hint">The report and the summary come when the run is done.</p>}
        {outcome && section('Report', reportRows(outcome))}
        {outcome && section('Summary', outcome.summary.rows)}
        {connection.printed.value !== '' && <h2>Printed by the model</h2>}
        <pre>{connection.printed.value}</pre>
      </div>
    </Panel>
  );
}

function reportRows({ report: { time, transitions, messages, seconds, digest, stopped } }: Outcome): Pairs {
  const kinds = Object.entries(transitions).map(([kind, count]) => `${formatCount(count)} ${kind}`);
  return [
    ['time', `${time}${stopped === 'condition' ? ", stopped by the model's condition" : ''}`],
    ['transitions', kinds.join(', ')],
    ['messages', formatCount(messages)],
    ['simulating', `${seconds.simulate.toFixed(3)} s`],
    ['digest', digest],
  ];
}
