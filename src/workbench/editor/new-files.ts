import { ENDING, stemOf } from '../../formats/diagrams/paths.js';
import type { Client } from '../../server/shared/client.js';
import { ask } from '../ui/dialog.js';
import { saveFiles } from './folder.js';

interface Kind {
  readonly label: string;
  readonly ending: string;
  readonly textFor: (name: string) => string | Promise<string>;
}

const diagram =
  (kind: 'atomic' | 'coupled') =>
  async (name: string): Promise<string> => {
    const [{ emptyDiagram }, { writeDiagram }] = await Promise.all([
      import('../../formats/diagrams/document.js'),
      import('../../formats/diagrams/write.js'),
    ]);
    return writeDiagram(emptyDiagram(kind, name));
  };

const CELL_SPACE = `[top]
components : cells

[cells]
type : cell
dim : (20,20)
delay : transport
defaultDelayTime : 100
border : wrapped
neighbors : cells(-1,0) cells(0,-1) cells(0,0) cells(0,1) cells(1,0)
initialValue : 0
localTransition : rules

[rules]
rule : { (0,0) } 100 { t }
`;

export const NEW_DIAGRAMS: readonly Kind[] = [
  { label: 'Atomic diagram', ending: ENDING, textFor: diagram('atomic') },
  { label: 'Coupled diagram', ending: ENDING, textFor: diagram('coupled') },
];
export const NEW_FILES: readonly Kind[] = [
  ...NEW_DIAGRAMS,
  { label: 'Cell space', ending: '.ma', textFor: () => CELL_SPACE },
];

export function withEnding(name: string, ending: string): string {
  return name.toLowerCase().endsWith(ending) ? name : name + ending;
}

/** Asks for a name, creates the file, and then calls `onMade`. */
export function askForNewFile(
  client: Client,
  { label, ending, textFor }: Kind,
  onMade: (name: string) => unknown,
  folder = '',
): void {
  ask({
    title: `New ${label.toLowerCase()}`,
    text: `It becomes a ${ending} file in the served folder.`,
    entry: { label: 'File name', value: `${folder}untitled` },
    action: 'Create',
    async perform(entered) {
      const name = withEnding(entered, ending);
      await saveFiles(client, [{ name, text: await textFor(stemOf(name)) }]);
      await onMade(name);
    },
  });
}
