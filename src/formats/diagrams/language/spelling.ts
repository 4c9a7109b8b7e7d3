// The only ways in which a user's names and strings enter code.

const PLAIN = /^[A-Za-z_$][\w$]*$/;

export function quoted(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16)}`);
}

/** As the key of a type. */
export function keyInType(name: string): string {
  return PLAIN.test(name) ? name : quoted(name);
}

/** As the key of an object, where a plain `__proto__` would set the prototype. */
export function key(name: string): string {
  return name === '__proto__' ? `[${quoted(name)}]` : keyInType(name);
}

export function member(owner: string, name: string): string {
  return PLAIN.test(name) ? `${owner}.${name}` : `${owner}[${quoted(name)}]`;
}

/** The values are code. */
export function objectOf(entries: readonly (readonly [name: string, value: string])[]): string {
  return `{ ${entries.map(([name, value]) => `${key(name)}: ${value}`).join(', ')} }`;
}

export function block(body: string): string {
  return `{\n${body === '' ? '// Nothing to do.' : body}\n}`;
}

export function lines(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n');
}
