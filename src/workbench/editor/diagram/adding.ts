// Adds elements to a diagram. A new element is selected, so that its properties show.
import type { End, ModelReference, Transition } from '../../../formats/diagrams/document.js';
import { usedDiagrams } from '../../../formats/diagrams/interfaces.js';
import { stemOf } from '../../../formats/diagrams/paths.js';
import { centreOf, overlap, shifted, snap, type Point } from '../../drawing/geometry.js';
import type { Editor } from './editor.js';
import { idMaker, listIn, nameMaker, withList, type ElementOf, type ListName } from './elements.js';

const DEFAULT_SIZE = { width: 140, height: 80 };
const DECLARATIONS = {
  params: { name: 'parameter', type: 'number', default: '1' },
  inputs: { name: 'input', type: 'number' },
  outputs: { name: 'output', type: 'number' },
  variables: { name: 'variable', type: 'number', initial: '0' },
};

type Fresh<Element> = Element extends unknown ? Omit<Element, 'id'> : never;

/** Adds an element, with a fresh id and an unused name. A node is centred at `at`, or else goes where there is room. */
export function add<List extends ListName>(
  editor: Editor,
  list: List,
  fresh: Fresh<ElementOf<List>>,
  at?: Point,
): void {
  const { diagram } = editor;
  const id = idMaker(diagram)(list);
  const element = { id, ...fresh, ...('name' in fresh && { name: nameMaker(diagram, list)(fresh.name) }) };
  const added = withList(diagram, list, [...listIn(diagram, list), element as unknown as ElementOf<List>]);
  const isNode =
    diagram.kind === 'atomic' ? list === 'phases' : ['inputs', 'outputs', 'components', 'select'].includes(list);
  const corner = isNode && snap(at ? shifted(at, { x: -60, y: -30 }) : freePositionIn(editor));
  editor.edit(corner ? { ...added, layout: { ...added.layout, [id]: corner } } : added, { selects: [id] });
  if (isNode && at === undefined) editor.reveal(id);
}

/** Adds an element with default properties. A select flag lists the selected components, or else all of them. */
export function addPlain(editor: Editor, list: keyof typeof DECLARATIONS | 'select' | 'summary', at?: Point): void {
  const components = listIn(editor.content.value, 'components');
  const selected = components.filter(({ id }) => editor.selection.value.has(id));
  if (list === 'select') {
    add(editor, list, { components: (selected.length > 1 ? selected : components).map(({ id }) => id) }, at);
  } else if (list === 'summary') {
    add(editor, list, { name: 'result', path: (selected.at(0) ?? components.at(0))?.name ?? '', field: 'phase' });
  } else add(editor, list, DECLARATIONS[list], at);
}

export async function addComponent(editor: Editor, model: ModelReference, at?: Point): Promise<void> {
  const wanted =
    model.kind === 'code' && model.export !== 'default'
      ? model.export
      : 'name' in model
        ? model.name
        : stemOf(model.file);
  const component = {
    name: wanted.replaceAll('.', '_').replace(/^./, (first) => first.toLowerCase()),
    model,
    params: [],
  };
  const content = editor.content.value;
  if (model.kind === 'diagram') {
    await editor.used.refresh(
      usedDiagrams(withList(content, 'components', [{ id: '', ...component }]), editor.file.name),
    );
  }
  add(editor, 'components', component, at);
}

export function addArrow(editor: Editor, from: string, to: string): void {
  const port = listIn(editor.content.value, 'inputs').at(0)?.name;
  add(editor, 'transitions', asKind({ from, to, port }, editor.arrowKind.value));
}

export function addCoupling(editor: Editor, from: End, to: End): void {
  add(editor, 'couplings', { from, to });
}

type AnyArrow = Omit<Extract<Transition, { kind: 'internal' }>, 'id' | 'kind'> &
  Omit<Extract<Transition, { kind: 'external' }>, 'id' | 'kind'>;

/** Converts an arrow to a kind, keeping only the properties which that kind has. */
export function asKind(
  { from, to, guard, action, output, port, keepSchedule }: AnyArrow,
  kind: Transition['kind'],
): Fresh<Transition> {
  return {
    kind,
    from,
    to,
    guard,
    action,
    ...(kind === 'internal' && { output }),
    ...(kind === 'external' && { port, keepSchedule }),
  };
}

/** Searches outwards from the middle of the viewport for a place that is clear of all nodes. */
function freePositionIn({ viewport, sheet, content }: Editor): Point {
  const gap = content.value.kind === 'atomic' ? { x: 150, y: 90 } : { x: 70, y: 30 };
  const middle = shifted(centreOf(viewport.visible), { x: -DEFAULT_SIZE.width / 2, y: -DEFAULT_SIZE.height / 2 });
  const size = { width: DEFAULT_SIZE.width + 2 * gap.x, height: DEFAULT_SIZE.height + 2 * gap.y };
  for (let radius = 0; ; radius += 40) {
    for (let eighth = 0; eighth < 8; eighth++) {
      const at = shifted(middle, {
        x: 1.8 * radius * Math.cos((eighth * Math.PI) / 4),
        y: radius * Math.sin((eighth * Math.PI) / 4),
      });
      if (!sheet.value.nodes.some((node) => overlap(node, { x: at.x - gap.x, y: at.y - gap.y, ...size }))) return at;
    }
  }
}
