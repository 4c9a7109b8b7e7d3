import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import type { Client } from '../../server/shared/client.js';
import type { ModelDescription } from '../../server/shared/protocol.js';
import type { RunSpec } from '../../server/shared/requests.js';
import type { FormOption } from '../../server/shared/run-options.js';
import { editorAddressOf, openNewRun } from '../route.js';
import { Field, Problem } from '../ui/controls.js';
import { FormEntries } from '../ui/form.js';
import { readNumber } from '../ui/format.js';

interface Props {
  readonly client: Client;
  readonly model: string;
  readonly options: readonly FormOption[];
}

/** The form that starts a run: the model's parameters and the engine's options. */
export function ModelForm({ client, model, options }: Props): JSX.Element {
  const [description, setDescription] = useState<ModelDescription>();
  const [problem, setProblem] = useState<string>();
  const [hasWorkers, setHasWorkers] = useState(false);
  const showError = (error: unknown): void => setProblem(messageOf(error));
  useEffect(() => void client.describe(model).then(setDescription, showError), []);

  const submit = async (event: SubmitEvent): Promise<void> => {
    const entries = new FormEntries(event);
    const valueOf = (option: FormOption): string | number | undefined =>
      'choices' in option ? entries.text(option.name) || undefined : entries.number(option.name, option.subject);
    const spec: RunSpec = {
      model,
      params: paramsIn(entries, description?.params ?? []),
      startsPaused: true,
      isFilmed: false,
      until: entries.time('until', 'The end time'),
      ...Object.fromEntries(options.map((option) => [option.name, valueOf(option)])),
    };
    await openNewRun(client, { spec });
  };
  const noteWorkers = ({ currentTarget }: { currentTarget: HTMLInputElement }): void =>
    setHasWorkers(+currentTarget.value > 1);
  const optionField = (option: FormOption): JSX.Element => (
    <Field label={option.label}>
      {'choices' in option ? (
        <select name={option.name} aria-label={option.label} disabled={option.needsWorkers && !hasWorkers}>
          {option.choices.map((choice) => (
            <option value={choice === 'automatic' ? '' : choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <input
          name={option.name}
          placeholder={option.placeholder}
          onInput={option.name === 'workers' ? noteWorkers : undefined}
        />
      )}
    </Field>
  );

  return (
    <form class="card" aria-label="New run" onSubmit={(event) => void submit(event).catch(showError)}>
      <h1>{model}</h1>
      <p class="hint">{description?.description ?? (problem === undefined && 'Loading…')}</p>
      {description && (
        <>
          <h2>Parameters</h2>
          <div class="fields">
            {description.params.map(([name, value], index) => (
              <Field label={name}>
                {typeof value === 'boolean' ? (
                  <input type="checkbox" name={`param${index}`} defaultChecked={value} />
                ) : (
                  <input
                    name={`param${index}`}
                    defaultValue={new Map(description.suggested).get(name) ?? String(value)}
                  />
                )}
              </Field>
            ))}
            {description.params.length === 0 && (
              <Field label="Undeclared parameters">
                <input name="others" placeholder="key=value …" />
              </Field>
            )}
          </div>
          <h2>Engine</h2>
          <div class="fields">
            <Field label="End time">
              <input name="until" placeholder={String(description.until ?? 'when all are passive')} />
            </Field>
            {options.map(optionField)}
          </div>
        </>
      )}
      <Problem text={problem} />
      <span class="line actions">
        {description && <button class="primary">Open in the workbench</button>}
        {editorAddressOf(model) && (
          <a class="button" href={editorAddressOf(model)}>
            Edit
          </a>
        )}
      </span>
    </form>
  );
}

/**
 * Returns only the parameters that differ from their defaults, so that a reset picks up a default that was changed in
 * the file.
 */
function paramsIn(entries: FormEntries, defaults: ModelDescription['params']): RunSpec['params'] {
  const declared = defaults.flatMap(([name, defaultValue], index): RunSpec['params'] => {
    const text = entries.text(`param${index}`);
    const value =
      typeof defaultValue === 'number'
        ? (entries.number(`param${index}`, name) ?? defaultValue)
        : typeof defaultValue === 'boolean'
          ? text !== ''
          : text;
    return value === defaultValue ? [] : [[name, value]];
  });
  const others = (entries.text('others').match(/\S+/g) ?? []).map((pair): RunSpec['params'][0] => {
    const [, name, text] = /^([^=]+)=(.*)$/.exec(pair) ?? [];
    if (text === undefined) throw new Error(`Expected key=value, not ${JSON.stringify(pair)}`);
    if (text === 'true' || text === 'false') return [name, text === 'true'];
    return [name, Number.isNaN(readNumber(text)) ? text : readNumber(text)];
  });
  return [...declared, ...others];
}
