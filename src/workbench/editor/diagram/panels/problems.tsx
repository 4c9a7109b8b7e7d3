import type { JSX } from 'preact';
import { usedDiagrams } from '../../../../formats/diagrams/interfaces.js';
import { breadcrumbs, editorAddressOf } from '../../../route.js';
import { plural } from '../../../ui/format.js';
import { moveFocusAmongRows } from '../../../ui/rows.js';
import type { Editor } from '../editor.js';
import { titleOf } from '../elements.js';

const MAX_SHOWN = 100;

/** The list of errors and warnings. A click on one selects its element. */
export function Problems({ editor }: { editor: Editor }): JSX.Element {
  const problems = editor.problems.value;
  const index = editor.index.value;
  const { file } = editor;
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  const unsaved = usedDiagrams(editor.content.value, file.name).filter(
    (name) => name !== file.name && file.drafts.has(name),
  );
  const link = (name: string): JSX.Element => <a href={editorAddressOf(name, [...breadcrumbs(), file.name])}>{name}</a>;
  return (
    <section class="checks" aria-label="Checks">
      <h2 class="line">
        Checks
        <output
          class={`badge ${errors > 0 ? 'failed' : problems.length > 0 ? 'queued' : 'done'}`}
          aria-label="Problems"
        >
          {problems.length === 0
            ? 'no problems'
            : `${plural(errors, 'error')}, ${plural(problems.length - errors, 'warning')}`}
        </output>
      </h2>
      <div onKeyDown={moveFocusAmongRows}>
        {unsaved.map((name) => (
          <p class="warning">{link(name)} has unsaved work, which counts here only once it is saved.</p>
        ))}
        {editor.usedWithErrors.value.map((name) => (
          <p class="error">{link(name)} has errors, so this diagram cannot run.</p>
        ))}
        {problems.slice(0, MAX_SHOWN).map(({ severity, message, element = '' }) => {
          const found = index.get(element);
          return (
            <button
              class={`row ${severity}`}
              title={message}
              onClick={() => {
                editor.select([element]);
                editor.reveal(element);
              }}
            >
              <strong class="cut">{found ? titleOf(found, index) : 'The diagram'}</strong>
              <span class="cut">{message}</span>
            </button>
          );
        })}
      </div>
    </section>
  );
}
