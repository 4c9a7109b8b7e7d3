import type { JSX } from 'preact';
import type { ModelReference } from '../../../../formats/diagrams/document.js';
import { diagramOf, interfaceOf, isGeneric } from '../../../../formats/diagrams/interfaces.js';
import { spellType } from '../../../../formats/diagrams/language/types.js';
import { resolveFile } from '../../../../formats/diagrams/paths.js';
import type { Recording } from '../../../../formats/diagrams/recording.js';
import { describeModel } from '../../../drawing/layout/nodes.js';
import { TextField } from '../../fields.js';
import { innerEditorAddress } from '../commands.js';
import { newCouplings } from './coupled.js';
import type { Form } from './form.js';

const SIDES = { params: 'parameter', inputs: 'input', outputs: 'output' } as const;
const EXAMPLES = new Map([
  ['interval', 'such as rng.exponential(1)'],
  ['service', 'such as rng.exponential(1)'],
  ['events', '[[time, message], …]'],
]);

export function componentFields(form: Form<'components'>): JSX.Element {
  const { editor, element, change } = form;
  const { model } = element;
  const below = innerEditorAddress(editor);
  return (
    <>
      {form.name()}
      {model.kind === 'library' ? (
        <p class="hint">A {describeModel(model)} of the library.</p>
      ) : (
        <TextField
          label="File"
          value={model.file}
          isDeferred
          problems={form.problemsAt('model', 'file')}
          onEdit={(file) => {
            if (file === '') throw new Error('It needs a file');
            change({ model: { ...model, file } });
            editor.refresh().catch(editor.file.showError);
          }}
        />
      )}
      {below && (
        <a class="button" href={below}>
          Go inside
        </a>
      )}
      {model.kind === 'library' && isGeneric(model.name) && (
        <TextField
          label="Type of its messages"
          look="type"
          placeholder="Job"
          value={model.type ?? ''}
          problems={form.problemsAt('model', 'type')}
          onEdit={(type) => change({ model: { ...model, type: type || undefined } }, 'type')}
        />
      )}
      {paramFields(form)}
      {(model.kind === 'code' || model.kind === 'cdpp') && recordedFields(form, model)}
      {newCouplings(editor, element.id)}
    </>
  );
}

/** A field for each parameter. Values for parameters that the model lacks get one too, so that they can be cleared. */
function paramFields(form: Form<'components'>): JSX.Element[] {
  const {
    editor,
    element: { model, params },
    change,
  } = form;
  const where = [editor.file.name, editor.used.all.value] as const;
  const types = interfaceOf(model, ...where)?.params;
  const defaults = diagramOf(model, ...where)?.[1].params;
  return Array.from(new Set([...(types?.keys() ?? []), ...params.map(({ name }) => name)]), (name) => {
    const index = params.findIndex((each) => each.name === name);
    const type = types?.get(name);
    const edit = (value: string): void =>
      change(
        { params: params.toSpliced(index < 0 ? params.length : index, 1, ...(value === '' ? [] : [{ name, value }])) },
        `param ${name}`,
      );
    const example =
      model.kind === 'library' ? EXAMPLES.get(name) : defaults?.find((each) => each.name === name)?.default;
    return (
      <TextField
        key={name}
        label={name}
        look="code"
        value={params[index]?.value ?? ''}
        onEdit={edit}
        placeholder={example ?? `its default${type ? `; ${spellType(type)}` : ''}`}
        problems={['name', 'value'].flatMap((key) => form.problemsAt('params', index, key))}
      />
    );
  });
}

/**
 * Fields for the types of a coded model's ports and parameters. Code has no types at run time, so the user states them.
 */
function recordedFields(
  form: Form<'components'>,
  model: Extract<ModelReference, { kind: 'code' | 'cdpp' }>,
): JSX.Element {
  const {
    editor: { file },
    change,
  } = form;
  const lists: Recording = { params: [], ...model };
  const sides = Object.keys(SIDES) as (keyof typeof SIDES)[];
  const record = async (exported: string): Promise<void> => {
    const models = await file.client.exportsOf(resolveFile(file.name, model.file));
    const found = models.find((each) => each.export === exported);
    if (found === undefined) throw new Error(`${model.file} exports no model ${JSON.stringify(exported)}`);
    const keep = (side: keyof typeof SIDES): unknown =>
      found[side].map((now) => (now.type === 'unknown' && lists[side].find(({ name }) => name === now.name)) || now);
    change({ model: { ...model, ...Object.fromEntries(sides.map((side) => [side, keep(side)])) } });
  };
  return (
    <>
      {sides.flatMap((side) =>
        lists[side].map(({ name, type }, index) => (
          <TextField
            label={`Type of the ${SIDES[side]} ${name}`}
            look="type"
            value={type}
            problems={form.problemsAt('model', side, index, 'type')}
            onEdit={(text) =>
              change({ model: { ...model, [side]: lists[side].with(index, { name, type: text }) } }, `${side} ${index}`)
            }
          />
        )),
      )}
      {model.kind === 'code' && (
        <button onClick={() => void record(model.export).catch(file.showError)}>Read its ports again</button>
      )}
    </>
  );
}
