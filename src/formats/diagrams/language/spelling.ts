// Helpers that write code. A user's names and strings enter generated code only through these, which quote them as
// needed.

const PLAIN = /^[A-Za-z_$][\w$]*$/;

/** A string literal. */
export function quoted(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16)}`);
}

/** A name as the key in a type. */
export function keyInType(name: string): string {
  return PLAIN.test(name) ? name : quoted(name);
}

/** A name as the key in an object literal, where a plain `__proto__` would set the prototype. */
export function key(name: string): string {
  return name === '__proto__' ? `[${quoted(name)}]` : keyInType(name);
}

/** The code that reads a property of `owner`. */
export function member(owner: string, name: string): string {
  return PLAIN.test(name) ? `${owner}.${name}` : `${owner}[${quoted(name)}]`;
}

/** An object literal. The values must already be code. */
export function objectOf(entries: readonly (readonly [name: string, value: string])[]): string {
  return `{ ${entries.map(([name, value]) => `${key(name)}: ${value}`).join(', ')} }`;
}

/** Puts braces around statements. An empty block gets a comment. */
export function block(body: string): string {
  return `{\n${body === '' ? '// Nothing to do.' : body}\n}`;
}

/** Joins the parts that are not empty or false, one to a line. */
export function lines(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n');
}
