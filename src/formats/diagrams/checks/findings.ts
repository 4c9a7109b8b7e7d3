import { show } from '../../../core/errors.js';
import { elementsOf, isGiven, type Diagram, type JsonPath } from '../document.js';
import { Translator } from '../language/expressions.js';
import { parseExpression, parseStatements, parseType, TextError, type Span } from '../language/parse.js';
import type { Code, Scope } from '../language/scope.js';
import { translateStatements } from '../language/statements.js';
import type { Type } from '../language/types.js';

/** The kinds of problem. */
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

/** An error or a warning about one element of a diagram. */
export interface Problem {
  /** A diagram with an error cannot run. */
  readonly severity: 'error' | 'warning';
  readonly check: Check;
  readonly message: string;
  /** The id of the element, or undefined for the diagram as a whole. */
  readonly element: string | undefined;
  /** The path from the element to the property, such as `['guard']` or `['params', 0, 'value']`. */
  readonly field: JsonPath;
  /** The position within the property's text, in UTF-16 units from 0. */
  readonly span?: Span;
}

/** An element, and the path to one of its properties. */
export type Location = readonly [element: { readonly id: string } | undefined, ...field: JsonPath];

/** Collects what checking one diagram finds: its problems, and the translated code and the types of its texts. */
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

  /** Checks and records the text of a type. Returns undefined if it has a mistake. */
  type(location: Location, text: string, mayBeStream = false): Type | undefined {
    const type = this.attempt(location, () => parseType(text, mayBeStream));
    if (type !== undefined) this.types.set(keyOf(location), type);
    return type;
  }

  /**
   * Checks an expression, and records its code. `use` is `owned` for the value of a variable, and `condition` for a
   * guard. If `wanted` is undefined, the declaration of the type has a mistake, and only the syntax is checked.
   */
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

  /** Checks an action or an output, and records its code. */
  statements(location: Location, text: string | undefined, scope: Scope): void {
    if (isGiven(text)) this.translate(location, scope, (each) => translateStatements(each, parseStatements(text)));
  }

  /** The code of a text, or undefined if the text is left out or has a mistake. */
  codeAt(...location: Location): Code | undefined {
    return this.codes.get(keyOf(location));
  }

  /** The type that an element declares. It is sure to exist only if the diagram has no errors. */
  typeOf(element: { readonly id: string }): Type {
    return this.types.get(keyOf([element, 'type'])) as Type;
  }

  /** Checks that the elements all have names, and different ones. */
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

/** Returns a function that gives the path of a problem in the document. */
export function pathFinder(diagram: Diagram): (problem: Problem) => JsonPath {
  const paths = new Map<string | undefined, JsonPath>(elementsOf(diagram).map(({ id, path }) => [id, path]));
  return ({ element, field }) => [...(paths.get(element) ?? []), ...field];
}

function keyOf([element, ...field]: Location): string {
  return [element?.id, ...field].join(' ');
}
