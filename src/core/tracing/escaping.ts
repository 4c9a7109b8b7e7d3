// Escapes users' text, so that it cannot be taken for markup or for a formula.

/** XML 1.0 cannot represent most control characters, nor half a surrogate pair. */
// eslint-disable-next-line no-control-regex -- those are what it looks for
const NOT_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/gu;

/** Replaces the characters that XML cannot hold by `\u` escapes. */
export function fitForXml(text: string): string {
  return text.replace(NOT_XML, unicodeEscape);
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Escapes text that looks like an escape, so that it stays distinct from the character that it would stand for. */
export function escapeEscapes(name: string): string {
  return name.replace(/\\(?=u[\da-f]{4})|\p{Surrogate}/gu, unicodeEscape);
}

/** Escapes text for the content of an element or for an attribute. */
export function escapeXml(text: string): string {
  return fitForXml(text).replace(
    /[&<>"\t\n\r]/g,
    (character) => XML_NAMES[character] ?? `&#${character.charCodeAt(0)};`,
  );
}

const XML_NAMES: Partial<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Returns one line. Text that looks like a formula, even after some apostrophes, gets a leading apostrophe. */
export function csvRow(cells: readonly (string | number | boolean)[]): string {
  const quote = (cell: string | number | boolean): string => {
    if (typeof cell !== 'string') return String(cell);
    const text = /^'*[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
    return /[",;\n\r\t]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `${cells.map(quote).join(',')}\n`;
}
