import type { JSX } from 'preact';
import type { Diagram } from '../../../../formats/diagrams/document.js';
import { viaOf } from '../../../drawing/geometry.js';
import { IconButton } from '../../../ui/controls.js';
import { readNumber } from '../../../ui/format.js';
import { FieldProblems, TextField } from '../../fields.js';
import type { Editor } from '../editor.js';
import { bentThrough, reordered } from '../edits.js';
import { listIn, LISTS, withList, type ListedElement, type ListName } from '../elements.js';
import { arrowFields, phaseFields } from './atomic.js';
import { componentFields } from './component.js';
import { couplingFields, flagFields, newCouplings } from './coupled.js';
import { Form } from './form.js';

const TYPES = [
  'number',
  'boolean',
  'string',
  'Job',
  'number[]',
  'Job[]',
  '{ size: number }',
  'RandomStream',
  'unknown',
];

const typed = (form: Form<'params' | 'inputs' | 'outputs' | 'variables'>): JSX.Element[] => [
  form.name(),
  form.text('Type', 'type', { look: 'type' }),
];

const FIELDS: { [List in ListName]: (form: Form<List>) => JSX.Element | JSX.Element[] } = {
  params: (form) => [...typed(form), form.text('Default', 'default', { look: 'code' })],
  inputs: (form) => [...typed(form), ...newCouplings(form.editor, form.element.id)],
  outputs: typed,
  variables: (form) => [...typed(form), form.text('Initial value', 'initial', { look: 'code', isOptional: true })],
  phases: phaseFields,
  transitions: arrowFields,
  components: componentFields,
  couplings: couplingFields,
  select: flagFields,
  summary: (form) => [
    form.name(),
    form.text('Path of an atomic model', 'path', { look: 'code' }),
    form.text('Its field', 'field'),
  ],
};

interface Props {
  readonly editor: Editor;
}

/** The panel with the fields of the selected element, or of the diagram if nothing is selected. */
export function Properties({ editor }: Props): JSX.Element {
  const selectedElement = editor.selectedElement.value;
  const { size } = editor.selection.value;
  return (
    <section class="properties" aria-label="Properties" onFocusOut={() => editor.file.history.endGesture()}>
      {selectedElement && <ElementFields key={selectedElement.element.id} editor={editor} found={selectedElement} />}
      {size === 0 && <DiagramFields editor={editor} />}
      {size > 1 && <p class="hint">{size} elements are selected. Move, copy or delete them together.</p>}
      <datalist id="types">
        {TYPES.map((type) => (
          <option value={type} />
        ))}
      </datalist>
    </section>
  );
}

function ElementFields({ editor, found: { list, element } }: Props & { found: ListedElement }): JSX.Element {
  const form = new Form(editor, list, element);
  const fields = (FIELDS[list] as (form: Form<ListName>) => JSX.Element)(form);
  const all = listIn(editor.content.value, list);
  const index = all.indexOf(element);
  const moveTo = (to: number) => () => editor.edit(withList(editor.diagram, list, reordered(all, index, to)));
  return (
    <>
      <h2 class="line">
        <span class="spacer">
          {LISTS[list].noun} {index + 1} of {all.length}
        </span>
        <IconButton icon="up" label="Earlier in the order" disabled={index === 0} onClick={moveTo(index - 1)} />
        <IconButton
          icon="down"
          label="Later in the order"
          disabled={index === all.length - 1}
          onClick={moveTo(index + 1)}
        />
      </h2>
      {fields}
      {(list === 'couplings' || list === 'transitions') && <Straighten editor={editor} id={element.id} />}
      <FieldProblems problems={form.otherProblems} />
    </>
  );
}

function Straighten({ editor, id }: Props & { id: string }): JSX.Element {
  if (viaOf(editor.file.history.now.value, id).length === 0) return <p class="hint">Drag the line to bend it.</p>;
  return <button onClick={() => editor.edit(bentThrough(editor.diagram, id, []))}>Remove its bends</button>;
}

function DiagramFields({ editor }: Props): JSX.Element {
  const { kind, name, description = '', until } = editor.content.value;
  const change = (to: Partial<Pick<Diagram, 'name' | 'description' | 'until'>>, gesture?: string): void =>
    editor.edit({ ...editor.diagram, ...to }, { gesture });
  const setEnd = (text: string): void => {
    const time = text.trim() === '' ? undefined : readNumber(text);
    if (time !== undefined && !(time >= 0 && time < Infinity)) {
      throw new Error('Expected a finite number from 0, or nothing');
    }
    change({ until: time });
  };
  return (
    <>
      <h2 class="line">{kind} diagram</h2>
      <TextField label="Name" value={name} isDeferred onEdit={(text) => change({ name: text })} />
      <TextField
        label="Description"
        look="lines"
        value={description}
        onEdit={(text) => change({ description: text || undefined }, 'description')}
      />
      <TextField
        label="End time"
        value={String(until ?? '')}
        placeholder="when all are passive"
        isDeferred
        onEdit={setEnd}
      />
      <FieldProblems problems={editor.problemsOf.value.get(undefined) ?? []} />
    </>
  );
}
