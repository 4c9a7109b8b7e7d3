import type { JSX } from 'preact';
import type { Transition } from '../../../../formats/diagrams/document.js';
import { SelectWithButton, SelectField, Checkbox, type Option } from '../../fields.js';
import { addArrow, asKind } from '../adding.js';
import type { Editor } from '../editor.js';
import { reordered } from '../edits.js';
import { listIn, mapList, withList } from '../elements.js';
import type { Form } from './form.js';

const KINDS = (['internal', 'external', 'confluent'] as const).map((kind) => [kind, kind] as const);
const HINTS = {
  internal: 'Taken when the phase ends. The output sees the state before the action.',
  external: 'Taken when input arrives. Guard and action may read message and elapsed.',
  confluent: 'Taken when the phase ends just as input arrives. It may read inputs.name.',
};

/**
 * The properties that the latest arrow had under its other kinds, so that switching its kind and back loses nothing.
 */
const droppedProperties = new WeakMap<Editor, Map<string, object>>();

function phaseOptions({ content }: Editor): Option<string>[] {
  return listIn(content.value, 'phases').map(({ id, name }) => [name, id]);
}

export function phaseFields(form: Form<'phases'>): JSX.Element {
  const { editor, element } = form;
  const phases = listIn(editor.content.value, 'phases');
  const startHere = (): void =>
    editor.edit(withList(editor.diagram, 'phases', reordered(phases, phases.indexOf(element), 0)));
  return (
    <>
      {form.name()}
      {form.text('Time advance', 'timeAdvance', { look: 'code' })}
      <p class="hint">Infinity makes it passive, and 0 transient.</p>
      {phases[0] === element ? (
        <p class="hint">The model starts in this phase.</p>
      ) : (
        <button onClick={startHere}>Start in this phase</button>
      )}
      <SelectWithButton
        label={`New ${editor.arrowKind.value} arrow to`}
        action="Add"
        options={phaseOptions(editor)}
        onPick={(to) => addArrow(editor, element.id, to)}
      />
    </>
  );
}

export function arrowFields(form: Form<'transitions'>): JSX.Element {
  const { editor, element: arrow, change } = form;
  const inputs = listIn(editor.content.value, 'inputs');
  const outputs = listIn(editor.content.value, 'outputs');
  const ports: Option<string | undefined>[] = [
    ...inputs.map(({ name }) => [name, name] as const),
    ['all the input at once', undefined],
  ];
  const setKind = (kind: Transition['kind']): void => {
    const whole = { port: inputs.at(0)?.name, ...droppedProperties.get(editor)?.get(arrow.id), ...arrow };
    droppedProperties.set(editor, new Map([[arrow.id, whole]]));
    editor.edit(
      mapList(editor.diagram, 'transitions', (each) =>
        each.id === arrow.id ? { id: each.id, ...asKind(whole, kind) } : each,
      ),
    );
  };
  const example = `out.${outputs.find(({ name }) => /^[a-z]\w*$/i.test(name))?.name ?? 'name'}(…)`;
  return (
    <>
      <SelectField label="Kind" options={KINDS} value={arrow.kind} onPick={setKind} />
      <p class="hint">{HINTS[arrow.kind]}</p>
      <div class="pair">
        <SelectField
          label="From"
          options={phaseOptions(editor)}
          value={arrow.from}
          onPick={(from) => change({ from })}
        />
        <SelectField label="To" options={phaseOptions(editor)} value={arrow.to} onPick={(to) => change({ to })} />
      </div>
      {arrow.kind === 'external' && (
        <SelectField label="Port" options={ports} value={arrow.port} onPick={(port) => change({ port })} />
      )}
      {form.text('Guard', 'guard', { look: 'code', placeholder: 'always', isOptional: true })}
      {arrow.kind === 'internal' &&
        form.text('Output', 'output', { look: 'lines', placeholder: example, isOptional: true })}
      {form.text('Action', 'action', { look: 'lines', placeholder: 'nothing', isOptional: true })}
      {arrow.kind === 'external' && (
        <Checkbox
          label="Keep the schedule"
          value={arrow.keepSchedule === true}
          onEdit={(keepSchedule) => change({ keepSchedule })}
        />
      )}
    </>
  );
}
