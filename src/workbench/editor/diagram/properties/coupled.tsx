import type { JSX } from 'preact';
import type { End } from '../../../../formats/diagrams/document.js';
import { IconButton } from '../../../ui/controls.js';
import { SelectWithButton, SelectField, type Option } from '../../fields.js';
import { addCoupling } from '../adding.js';
import { endOf } from '../dragging.js';
import type { Editor } from '../editor.js';
import { reordered } from '../edits.js';
import { listIn } from '../elements.js';
import type { Form } from './form.js';

const MAX_RANKED = 100;

/** The ports at which a coupling may start or, without `isSource`, end. */
function endOptions({ unplacedNodes }: Editor, isSource: boolean, except?: string): Option<End>[] {
  return unplacedNodes.value.flatMap((node) =>
    node.pins
      .filter((pin) => pin.isSource === isSource && node.id !== except)
      .map((pin): Option<End> => [`${node.title}${pin.label && `.${pin.label}`}: ${pin.type}`, endOf(node, pin)]),
  );
}

/** Controls that add a coupling from each of a node's ports, for use without a pointer. */
export function newCouplings(editor: Editor, id: string): JSX.Element[] {
  const node = editor.unplacedNodes.value.find((each) => each.id === id);
  const options = endOptions(editor, false, id);
  return (node?.pins ?? [])
    .filter(({ isSource }) => isSource)
    .map((pin) => (
      <SelectWithButton
        label={`Couple ${pin.name} to`}
        action="Add"
        options={options}
        onPick={(to) => node && addCoupling(editor, endOf(node, pin), to)}
      />
    ));
}

export function couplingFields(form: Form<'couplings'>): JSX.Element {
  const { editor, element, change } = form;
  return (
    <>
      <SelectField
        label="From"
        options={endOptions(editor, true)}
        value={element.from}
        onPick={(from) => change({ from })}
      />
      <SelectField label="To" options={endOptions(editor, false)} value={element.to} onPick={(to) => change({ to })} />
      {form.text('Transfer', 'transfer', { look: 'code', placeholder: 'message', isOptional: true })}
      <p class="hint">What arrives, as an expression over message and the parameters.</p>
    </>
  );
}

export function flagFields({ editor, element: { components }, change }: Form<'select'>): JSX.Element {
  const names = new Map(listIn(editor.content.value, 'components').map(({ id, name }) => [id, name]));
  const listed = new Set(components);
  const others = [...names].filter(([id]) => !listed.has(id)).map(([id, name]) => [name, id] as const);
  return (
    <>
      <p class="hint">In Classic DEVS, the shortest flag that lists all who tie decides, and the first of them wins.</p>
      {components.slice(0, MAX_RANKED).map((id, index) => {
        const name = names.get(id) ?? '(missing)';
        return (
          <div key={id} class="line">
            <span class="cut spacer">
              {index + 1}. {name}
            </span>
            <IconButton
              icon="up"
              label={`Rank ${name} higher`}
              disabled={index === 0}
              onClick={() => change({ components: reordered(components, index, index - 1) })}
            />
            <IconButton
              icon="close"
              label={`Take ${name} off`}
              onClick={() => change({ components: components.toSpliced(index, 1) })}
            />
          </div>
        );
      })}
      {components.length > MAX_RANKED && <p class="hint">{components.length - MAX_RANKED} more follow.</p>}
      <SelectWithButton
        label="Another component"
        action="Add"
        options={others}
        onPick={(id) => change({ components: [...components, id] })}
      />
    </>
  );
}
