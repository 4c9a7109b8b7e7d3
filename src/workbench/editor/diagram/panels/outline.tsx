import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { describeModel } from '../../../drawing/layout/nodes.js';
import { IconButton } from '../../../ui/controls.js';
import { formatCount } from '../../../ui/format.js';
import { moveFocusAmongRows } from '../../../ui/rows.js';
import { addPlain } from '../adding.js';
import { enter, focusProperties } from '../commands.js';
import type { Editor } from '../editor.js';
import { LISTS, listsOf, titleOf, type ListedElement, type ListName } from '../elements.js';

const MAX_ROWS = 60;

/** A searchable list of every element, including those that are not drawn. */
export function Outline({ editor }: { editor: Editor }): JSX.Element {
  const [wanted, setWanted] = useState('');
  const index = editor.index.value;
  const selection = editor.selection.value;
  const problems = editor.problemsOf.value;
  const rows = Array.from(index.values(), (found) => ({ found, title: titleOf(found, index) })).filter(({ title }) =>
    title.toLowerCase().includes(wanted),
  );
  const section = (list: ListName): JSX.Element => {
    const own = rows.filter(({ found }) => found.list === list);
    const isDrawn = list === 'phases' || list === 'transitions' || list === 'components' || list === 'couplings';
    return (
      <div role="group" aria-label={LISTS[list].title}>
        <h2 class="line">
          <span class="spacer">{LISTS[list].title}</span>
          {!isDrawn && (
            <IconButton
              icon="plus"
              label={`New ${LISTS[list].noun}`}
              onClick={() => {
                addPlain(editor, list);
                focusProperties();
              }}
            />
          )}
        </h2>
        {own.slice(0, MAX_ROWS).map(({ found, title }) => {
          const { id } = found.element;
          return (
            <button
              key={id}
              class={`row ${problems.get(id)?.[0].severity ?? ''}`}
              aria-label={title}
              aria-current={selection.has(id)}
              onClick={({ shiftKey, ctrlKey, metaKey }) => {
                editor.press(id, shiftKey || ctrlKey || metaKey);
                editor.reveal(id);
              }}
              onDblClick={() => enter(editor)}
            >
              <span class="cut">{title}</span>
              <span class="cut hint">{detailOf(found)}</span>
            </button>
          );
        })}
        {own.length > MAX_ROWS && <p class="hint">Search to see the other {formatCount(own.length - MAX_ROWS)}.</p>}
      </div>
    );
  };
  return (
    <section class="outline" aria-label="Outline">
      <input
        type="search"
        aria-label="Search the outline"
        placeholder="Search the outline"
        onInput={({ currentTarget }) => setWanted(currentTarget.value.trim().toLowerCase())}
      />
      <div onKeyDown={moveFocusAmongRows}>{listsOf(editor.content.value).map(section)}</div>
    </section>
  );
}

function detailOf({ list, element }: ListedElement): string {
  if (list === 'components') return describeModel(element.model);
  if (list === 'transitions') return element.kind;
  return list === 'phases' ? element.timeAdvance : 'type' in element ? element.type : '';
}
