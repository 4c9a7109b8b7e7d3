import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Box } from '../../server/shared/protocol.js';
import { useAnswer, useConnection } from '../connection/hooks.js';
import { Icon } from '../ui/controls.js';
import { formatCount, plural } from '../ui/format.js';
import { moveFocusAmongRows } from '../ui/rows.js';

const PAGE = 100;

/** The model's hierarchy. Levels are fetched a page at a time, as they are opened. */
export function Tree(): JSX.Element {
  const [text, setText] = useState('');
  const root = useAnswer({ verb: 'level', path: '', offset: 0, count: 0 });
  return (
    <section class="tree" aria-label="Hierarchy">
      <input
        type="search"
        aria-label="Search the structure"
        aria-keyshortcuts="/"
        placeholder={root ? `Search ${plural(root.atomics, 'atomic model')}` : ''}
        onInput={({ currentTarget }) => setText(currentTarget.value.trim())}
      />
      <ul role="tree" aria-label="Models" onKeyDown={moveFocusAmongRows}>
        {text === '' ? root && <Branch box={root} depth={0} /> : <Matches text={text} />}
      </ul>
    </section>
  );
}

function Matches({ text }: { text: string }): JSX.Element {
  const { matches, isCut } = useAnswer({ verb: 'search', text }) ?? {};
  return (
    <>
      {matches?.map((box, index) => (
        <Branch key={box.path} box={{ ...box, name: box.path }} depth={0} isShut isEntry={index === 0} />
      ))}
      {matches?.length === 0 && <li class="hint">Nothing matches</li>}
      {isCut && <li class="hint">Only the first {matches?.length} are shown</li>}
    </>
  );
}

interface BranchProps {
  readonly box: Box;
  readonly depth: number;
  readonly isShut?: boolean;
  /** Whether the Tab key enters the tree at this row. The arrow keys reach the other rows. */
  readonly isEntry?: boolean;
}

function Branch({ box, depth, isShut = depth > 0, isEntry = depth === 0 }: BranchProps): JSX.Element {
  const { selected } = useConnection();
  const [isOpen, setIsOpen] = useState(!isShut);
  return (
    <li role="none">
      <button
        class="row"
        role="treeitem"
        aria-label={box.name}
        aria-level={depth + 1}
        aria-expanded={box.isAtomic ? undefined : isOpen}
        aria-selected={selected.value?.path === box.path}
        tabIndex={isEntry ? 0 : -1}
        style={{ paddingLeft: `${4 + 12 * depth}px` }}
        onClick={() => {
          setIsOpen(selected.value?.path !== box.path || !isOpen);
          selected.value = box;
        }}
        onKeyDown={({ key }) => (key === 'ArrowRight' || key === 'ArrowLeft') && setIsOpen(key === 'ArrowRight')}
      >
        {box.isAtomic ? <span class="leaf" /> : <Icon name={isOpen ? 'down' : 'right'} />}
        <span class="cut">{box.name}</span>
        <span class="hint cut">{box.isAtomic ? box.definition : formatCount(box.atomics)}</span>
      </button>
      {isOpen && !box.isAtomic && <Children path={box.path} depth={depth + 1} />}
    </li>
  );
}

function Children({ path, depth }: { path: string; depth: number }): JSX.Element {
  const [offset, setOffset] = useState(0);
  const { components = [], total = 0 } = useAnswer({ verb: 'level', path, offset, count: PAGE }) ?? {};
  const pager = (label: string, to: number): JSX.Element => (
    <li role="none">
      <button class="row hint" role="treeitem" tabIndex={-1} onClick={() => setOffset(to)}>
        {label}
      </button>
    </li>
  );
  return (
    <ul role="group">
      {offset > 0 && pager(`${formatCount(offset)} before…`, offset - PAGE)}
      {components.map((box) => (
        <Branch key={box.path} box={box} depth={depth} />
      ))}
      {offset + PAGE < total && pager(`${formatCount(total - offset - PAGE)} more…`, offset + PAGE)}
    </ul>
  );
}
