// A small typed builder of JavaScript, after the one in Ajv. Templates read like the code that they make, and the compiler
// checks what goes into them: a string is not `Code`, so a user's text can enter only through `literal`, and the name of
// a member of ours is a typed value, so a misspelt one does not compile.

const TEXT = Symbol('text');
const PREFIX = Symbol('prefix');

/** A piece of JavaScript. Its text is under a symbol, so that it cannot clash with a member of a reference. */
class Code {
  readonly [TEXT]: string;

  constructor(text: string) {
    this[TEXT] = text;
  }
}

export type { Code };

/** The code of an expression that has the type `Value`. Its properties are the code that reads the members of the value. */
export type Reference<Value> = Code & (Value extends object ? Names<Value> : unknown);

/** A reference for each member of `Shape`. */
export type Names<Shape> = { readonly [Name in keyof Shape]-?: Reference<NonNullable<Shape[Name]>> };

/** What a template takes. The items of a list are written on lines of their own. */
type Part = Code | readonly Code[] | number | boolean;

/** The tag of templates, as in js`${column}[row] = ${initial};`. */
export function js(template: TemplateStringsArray, ...parts: readonly Part[]): Code {
  let text = template[0];
  for (let index = 0; index < parts.length; index++) text += textOfPart(parts[index]) + template[index + 1];
  return verbatim(text);
}

export const NOTHING = js``;

export function onlyIf(condition: boolean, code: Code): Code {
  return condition ? code : NOTHING;
}

export function join(pieces: readonly Code[], separator: Code = js`, `): Code {
  return verbatim(pieces.map(textOf).join(textOf(separator)));
}

/** Quotes any text. The result has no line break, so it is safe in a `//` comment too. */
export function literal(value: string | readonly string[]): Code {
  return verbatim(JSON.stringify(value).replace(/[\u2028\u2029]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16)}`));
}

/** A name that the generator has computed. It is not for users' names, which could hide ours. */
export function identifier(name: string): Code {
  if (!/^[A-Za-z_$][\w$]*$/.test(name)) throw new TypeError(`${JSON.stringify(name)} is not an identifier`);
  return verbatim(name);
}

/** Takes text for code without any check. The caller must have quoted all users' text in it. */
export function verbatim(text: string): Code {
  return new Code(text);
}

export function textOf(code: Code): string {
  const text: unknown = code[TEXT];
  if (typeof text !== 'string') throw new TypeError('Text can enter generated code only as a literal');
  return text;
}

/**
 * The prototype of all references. A type lists no members at run time, so this proxy makes the reference to a member when
 * it is first asked for, and stores it on the object that was asked.
 */
const MEMBERS: object = new Proxy(
  {},
  {
    get(_, name, holder: { [PREFIX]: string }) {
      if (typeof name === 'symbol') return undefined;
      const value = reference(verbatim(holder[PREFIX] + textOf(identifier(name))));
      Object.defineProperty(holder, name, { value });
      return value;
    },
  },
);

/** Gives an expression a type: reference<UndoLog>(js`log`).end is the code `log.end`. */
export function reference<Value>(expression: Code): Reference<Value> {
  const value = textOf(expression);
  return Object.create(MEMBERS, { [TEXT]: { value }, [PREFIX]: { value: `${value}.` } }) as Reference<Value>;
}

/** The names of the members of `Shape`, each after `prefix`: names<UndoLog>().end is the code `end`. */
export function names<Shape>(prefix = NOTHING): Names<Shape> {
  return Object.create(MEMBERS, { [PREFIX]: { value: textOf(prefix) } }) as Names<Shape>;
}

function textOfPart(part: Part): string {
  if (typeof part === 'boolean') return String(part);
  // Without its parentheses, a negative number could join the sign before it, as in `a --1`.
  if (typeof part === 'number') return part < 0 || Object.is(part, -0) ? `(-${-part})` : String(part);
  return Array.isArray(part) ? part.map(textOf).join('\n') : textOf(part as Code);
}
