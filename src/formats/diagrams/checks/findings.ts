import { show } from '../../../core/errors.js';
import { elementsOf, type Diagram, type JsonPath } from '../document.js';
import { Translator } from '../language/expressions.js';
import { parseExpression, parseStatements, parseType, TextError, type Span } from '../language/parse.js';
import type { Code, Scope } from '../language/scope.js';
import { translateStatements } from '../language/statements.js';
import type { Type } from '../language/types.js';

export type Check =
  | 'syntax'
  | 'type'
  | 'unknown-name'
  | 'name'
  | 'limit'
  | 'port-type'
  | 'illegal-coupling'
  | 'missing-diagram'
  | 'contains-itself'
  | 'unsettled-tie'
  | 'flag'
  | 'no-phase'
  | 'unreachable-phase'
  | 'transient-cycle'
  | 'unhandled-input'
  | 'dead-end'
  | 'never-taken';

export interface Problem {
  /** A diagram with an error cannot run. */
  readonly severity: 'error' | 'warning';
  readonly check: Check;
  readonly message: string;
  /** Its id; undefined for the diagram as a whole. */
  readonly element: string | undefined;
  /** From the element to the property, such as `['guard']` or `['params', 0, 'value']`. */
  readonly field: JsonPath;
  /** Within the property's text, in UTF-16 units from 0. */
  readonly span?: Span;
}

/** An element and one of its properties. */
export type Location = readonly [element: { readonly id: string } | undefined, ...field: JsonPath];

/** What checking one diagram finds: its problems, and the code and the types of its texts. */
export class Findings {
  readonly problems: Problem[] = [];
  private readonly codes = new Map<string, Code>();
  private readonly types = new Map<string, Type>();

  error(location: Location, check: Check, message: string, span?: Span): void {
    const [element, ...field] = location;
    this.problems.push({ severity: 'error', check, message, element: element?.id, field, ...(span && { span }) });
  }

  warn([element, ...field]: Location, check: Check, message: string): void {
    this.problems.push({ severity: 'warning', check, message, element: element?.id, field });
  }

  type(location: Location, text: string, mayBeStream = false): Type | undefined {
    const type = this.attempt(location, () => parseType(text, mayBeStream));
    if (type !== undefined) this.types.set(keyOf(location), type);
    return type;
  }

  /** `use` says whether it becomes a variable's value or is a guard. Without a type, there is a mistake elsewhere. */
  expression(
    location: Location,
    text: string,
    scope: Scope,
    wanted: Type | undefined,
    use?: 'owned' | 'condition',
  ): void {
    this.translate(location, scope, (translator) => {
      const node = parseExpression(text);
      if (wanted === undefined) return '';
      return use === undefined ? translator.value(node, wanted).text : translator[use](node, wanted);
    });
  }

  statements(location: Location, text: string | undefined, scope: Scope): void {
    if (isGiven(text)) this.translate(location, scope, (each) => translateStatements(each, parseStatements(text)));
  }

  /** Undefined if the text is left out or has a mistake. */
  codeAt(...location: Location): Code | undefined {
    return this.codes.get(keyOf(location));
  }

  /** Only for a diagram without errors. */
  typeOf(element: { readonly id: string }): Type {
    return this.types.get(keyOf([element, 'type'])) as Type;
  }

  /** The elements must have names, and different ones. */
  names(elements: readonly { readonly id: string; readonly name: string }[], plural: string): void {
    const seen = new Set<string>();
    for (const element of elements) {
      const { name } = element;
      if (name === '') this.error([element, 'name'], 'name', 'this needs a name');
      else if (seen.has(name)) this.error([element, 'name'], 'name', `two ${plural} are named ${show(name)}`);
      seen.add(name);
    }
  }

  private translate(location: Location, scope: Scope, action: (translator: Translator) => string): void {
    const translator = new Translator(scope);
    const text = this.attempt(location, () => action(translator));
    if (text !== undefined) this.codes.set(keyOf(location), { text, needs: translator.needs });
  }

  private attempt<Result>(location: Location, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      if (error.cause !== 'follows') this.error(location, error.cause, error.message, error.span);
      return undefined;
    }
  }
}

/** An optional text that is blank counts as left out. */
export function isGiven(text: string | undefined): text is string {
  return text !== undefined && text.trim() !== '';
}

/** Gives a function from a problem to its place in the document. */
export function pathFinder(diagram: Diagram): (problem: Problem) => JsonPath {
  const paths = new Map<string | undefined, JsonPath>(elementsOf(diagram).map(({ id, path }) => [id, path]));
  return ({ element, field }) => [...(paths.get(element) ?? []), ...field];
}

function keyOf([element, ...field]: Location): string {
  return [element?.id, ...field].join(' ');
}
