import type { JSX } from 'preact';
import type { JsonPath } from '../../../../formats/diagrams/document.js';
import { TextField, type FieldProblem } from '../../fields.js';
import type { Editor } from '../editor.js';
import { changed, renamed } from '../edits.js';
import type { ElementOf, ListedElement, ListName } from '../elements.js';

interface TextOptions {
  readonly look?: 'code' | 'lines' | 'type';
  readonly placeholder?: string;
  /** Whether an empty text leaves the property out. */
  readonly isOptional?: boolean;
}

/** Makes the fields of one element, and shows each of its problems at the field that it concerns. */
export class Form<List extends ListName> {
  private readonly claimed: string[] = [];

  constructor(
    readonly editor: Editor,
    private readonly list: List,
    readonly element: ElementOf<List>,
  ) {}

  /** Edits with the same `gesture` are undone together. */
  readonly change = (change: Partial<ElementOf<List>>, gesture?: string): void => {
    const { editor, list, element } = this;
    editor.edit(changed(editor.diagram, list, element.id, change), { gesture: gesture && `${element.id} ${gesture}` });
  };

  problemsAt(...field: JsonPath): FieldProblem[] {
    this.claimed.push(field.join());
    return this.problems.filter((problem) => problem.field.join() === field.join());
  }

  /** The problems that no field has shown. */
  get otherProblems(): FieldProblem[] {
    return this.problems.filter(({ field }) => !this.claimed.includes(field.join()));
  }

  name(): JSX.Element {
    const { editor, list, element } = this;
    const rename = (name: string): void =>
      editor.edit(renamed(editor.diagram, { list, element } as ListedElement, name));
    return (
      <TextField
        label="Name"
        value={'name' in element ? element.name : ''}
        onEdit={rename}
        isDeferred
        problems={this.problemsAt('name')}
      />
    );
  }

  text(label: string, key: string, { look, placeholder, isOptional }: TextOptions = {}): JSX.Element {
    const value = (this.element as Record<string, unknown>)[key] as string | undefined;
    const edit = (text: string): void =>
      this.change({ [key]: isOptional && text === '' ? undefined : text } as Partial<ElementOf<List>>, key);
    return (
      <TextField
        key={key}
        label={label}
        look={look}
        placeholder={placeholder}
        value={value ?? ''}
        onEdit={edit}
        problems={this.problemsAt(key)}
      />
    );
  }

  private get problems(): Editor['problems']['value'] {
    return this.editor.problemsOf.value.get(this.element.id) ?? [];
  }
}
