import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { CellSpace, RuleText } from '../../../formats/diagrams/cdpp/cell-space.js';
import { ruleProblems } from '../../../formats/diagrams/cdpp/rule-problems.js';
import { ENDING } from '../../../formats/diagrams/paths.js';
import type { Client } from '../../../server/shared/client.js';
import { addressOf } from '../../route.js';
import { Choice, Empty } from '../../ui/controls.js';
import { ask } from '../../ui/dialog.js';
import { TextField, type FieldProblem } from '../fields.js';
import { FileBar } from '../file-bar.js';
import { FilePage } from '../file-page.js';
import { produce } from '../folder.js';
import { withEnding } from '../new-files.js';
import { OpenFile } from '../open-file.js';
import { CELL_SPACES } from './format.js';
import { Painting } from './painting.js';
import { Settings } from './settings.js';

type MaFile = OpenFile<readonly CellSpace[]>;

/** The editor of the cell spaces in a `.ma` file. */
export function CellsPage({ client, id }: { client: Client; id: string }): JSX.Element {
  return (
    <FilePage name={id} open={async () => ({ file: await OpenFile.open(client, id, CELL_SPACES) })}>
      {({ file }) => <Spaces file={file} />}
    </FilePage>
  );
}

function Spaces({ file }: { file: MaFile }): JSX.Element {
  const [chosen, setChosen] = useState(0);
  const { history } = file;
  const spaces = history.now.value;
  const space = spaces.at(chosen) ?? spaces.at(0);
  const onEdit = (edited: CellSpace): void =>
    history.edit(history.now.value.map((each) => (each.name === edited.name ? edited : each)));
  // Several spaces may share one group of rules, so the edit goes to all of them.
  const editRules = (edited: RuleText): void =>
    history.edit(
      spaces.map((each) => ({ ...each, rules: each.rules.map((old) => (old.group === edited.group ? edited : old)) })),
      edited.group,
    );
  return (
    <div class="page">
      <FileBar file={file}>
        {spaces.length > 1 && (
          <Choice label="Cell space" options={spaces.map(({ name }) => name)} chosen={chosen} onChoose={setChosen} />
        )}
        <span class="spacer" />
        <button onClick={() => openStructure(file)}>Open its structure as a diagram…</button>
      </FileBar>
      <div class="body">
        {space === undefined ? (
          <Empty>This file has no cell space. Its structure can be opened as a diagram.</Empty>
        ) : (
          <>
            <aside class="side">
              <section key={space.name} class="properties whole" aria-label="Cell space">
                <Settings space={space} onEdit={onEdit} />
              </section>
            </aside>
            <Painting key={space.name} space={space} onEdit={onEdit} />
            <aside class="side right wide">
              <section class="properties whole rules" aria-label="Rules" onFocusOut={() => history.endGesture()}>
                <h2>Rules</h2>
                {space.rules.map((rules) => (
                  <Rules key={rules.group} space={space} rules={rules} onEdit={editRules} />
                ))}
                <p class="hint">
                  Each is <code>{'rule : value delay { condition }'}</code>, and the first whose condition holds is
                  taken.
                </p>
              </section>
            </aside>
          </>
        )}
      </div>
    </div>
  );
}

function Rules({
  space,
  rules: { group, text },
  onEdit,
}: {
  space: CellSpace;
  rules: RuleText;
  onEdit: (rules: RuleText) => void;
}): JSX.Element {
  const problems = useMemo(
    () =>
      ruleProblems(space, text).map(({ severity, line, column, message }): FieldProblem => {
        const start = text.split('\n', line - 1).reduce((sum, earlier) => sum + earlier.length + 1, column - 1);
        const end = start + (/^(\w+|.)/.exec(text.slice(start))?.[0].length ?? 0);
        return { severity, message: `Line ${line}, column ${column}: ${message}`, span: { start, end } };
      }),
    [text, space.shape, space.neighbours, space.isWrapped],
  );
  return (
    <TextField
      label={`[${group}]`}
      look="lines"
      value={text}
      problems={problems}
      onEdit={(edited) => onEdit({ group, text: edited })}
    />
  );
}

function openStructure(file: MaFile): void {
  ask({
    title: 'Open the structure as a diagram',
    text: 'Each coupled group becomes a diagram. Atomic models and cell spaces stay in this file.',
    entry: { label: 'File name', value: file.name.replace(/\.ma$/i, ENDING) },
    action: 'Save and create',
    async perform(entered) {
      const target = withEnding(entered, ENDING);
      await file.save();
      await produce(file.client, { name: file.name, target }, () => (location.hash = addressOf('diagram', target)));
    },
  });
}
