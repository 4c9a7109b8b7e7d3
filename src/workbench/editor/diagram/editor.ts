import { batch, computed, signal } from '@preact/signals';
import { checkDiagram } from '../../../formats/diagrams/check.js';
import type { Diagram, Transition } from '../../../formats/diagrams/document.js';
import { usedDiagrams } from '../../../formats/diagrams/interfaces.js';
import { groupBy } from '../../../formats/diagrams/phases.js';
import { readDiagram } from '../../../formats/diagrams/read.js';
import { writeDiagram } from '../../../formats/diagrams/write.js';
import type { Client } from '../../../server/shared/client.js';
import { centreOf, cornerOf } from '../../drawing/geometry.js';
import { unplacedNodesOf } from '../../drawing/layout/nodes.js';
import { arrange, extentOf } from '../../drawing/sheet.js';
import { OpenFile, type Format } from '../open-file.js';
import { indexOf, type ListedElement } from './elements.js';
import { UsedDiagrams } from './used-diagrams.js';
import { Viewport } from './viewport.js';

const FORMAT: Format<Diagram> = {
  isWhole: true,
  load: (text, name) => readDiagram(text, name),
  store: (diagram, { text }) => ({ text: writeDiagram(diagram, text) }),
};

/**
 * The state of the diagram editor: the open file and the selection, and as computed signals the drawing and the
 * problems.
 */
export class Editor {
  readonly used: UsedDiagrams;
  readonly viewport = new Viewport(() => extentOf(this.sheet.value, 50));
  readonly arrowKind = signal<Transition['kind']>('internal');
  private readonly chosen = signal<ReadonlySet<string>>(new Set());
  private latestContent: Diagram | undefined = undefined;

  /**
   * The diagram, with a layout that may be out of date. It stays the same object while only the layout changes, so a
   * drag does not run the checks again.
   */
  readonly content = computed(() => {
    const now = this.file.history.now.value;
    const before = this.latestContent;
    const keys = Object.keys({ ...now, ...before }) as (keyof Diagram)[];
    return (this.latestContent =
      before && keys.every((key) => key === 'layout' || now[key] === before[key]) ? before : now);
  });
  readonly index = computed(() => indexOf(this.content.value));
  readonly unplacedNodes = computed(() => unplacedNodesOf(this.content.value, this.file.name, this.used.all.value));
  readonly sheet = computed(() => arrange(this.file.history.now.value, this.unplacedNodes.value));
  /** The findings of the checks, with errors before warnings. */
  readonly problems = computed(() =>
    checkDiagram(this.content.value, this.file.name, this.used.all.value).sort((one, other) =>
      one.severity.localeCompare(other.severity),
    ),
  );
  readonly problemsOf = computed(() => groupBy(this.problems.value, ({ element }) => element));
  /** The diagrams that this one uses, at any depth, which have errors of their own. */
  readonly usedWithErrors = computed(() => {
    const paths = new Set(usedDiagrams(this.content.value, this.file.name));
    for (const path of paths) for (const inner of usedDiagrams(this.used.all.value.get(path), path)) paths.add(inner);
    return [...paths].filter((path) => path !== this.file.name && this.used.withErrors.value.has(path));
  });
  readonly selection = computed<ReadonlySet<string>>(
    () => new Set([...this.chosen.value].filter((id) => this.index.value.has(id))),
  );
  /** The selected element, if there is just one. */
  readonly selectedElement = computed<ListedElement | undefined>(() =>
    this.selection.value.size === 1 ? this.index.value.get([...this.selection.value][0]) : undefined,
  );

  private constructor(readonly file: OpenFile<Diagram>) {
    this.used = new UsedDiagrams(file.client, () => usedDiagrams(file.history.now.value, file.name));
  }

  static async open(client: Client, name: string): Promise<Editor> {
    const editor = new Editor(await OpenFile.open(client, name, FORMAT));
    await editor.refresh();
    return editor;
  }

  /** Reads again the diagrams that this one uses. */
  refresh(): Promise<void> {
    return this.used.refresh();
  }

  /**
   * The diagram to base an edit on. Nodes without a stored position get the one where they are drawn, so that they do
   * not jump.
   */
  get diagram(): Diagram {
    const diagram = this.file.history.now.value;
    const loose = this.sheet.value.nodes.filter(({ id }) => cornerOf(diagram, id) === undefined);
    if (loose.length === 0) return diagram;
    return {
      ...diagram,
      layout: { ...diagram.layout, ...Object.fromEntries(loose.map(({ id, x, y }) => [id, { x, y }])) },
    };
  }

  /** Replaces the diagram. Edits with the same `gesture` are undone together. */
  edit(diagram: Diagram, { gesture, selects }: { gesture?: unknown; selects?: readonly string[] } = {}): void {
    batch(() => {
      this.file.history.edit(diagram, gesture);
      if (selects !== undefined) this.chosen.value = new Set(selects);
    });
  }

  select(ids: Iterable<string>): void {
    this.file.history.endGesture();
    this.chosen.value = new Set(ids);
  }

  /** Selects an element that was clicked. With `adds`, the element joins the selection or leaves it. */
  press(id: string, adds: boolean): void {
    const others = [...this.selection.value].filter((other) => other !== id);
    this.select(!adds ? [id] : this.selection.value.has(id) ? others : [...others, id]);
  }

  /** Brings an element into view. */
  reveal(id: string): void {
    const { nodes, lines } = this.sheet.value;
    const node = nodes.find((each) => each.id === id);
    const at = node ? centreOf(node) : lines.find((each) => each.id === id)?.labelAt;
    if (at !== undefined) this.viewport.reveal(at);
  }
}
