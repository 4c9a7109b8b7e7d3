// Users' text stays text in every format.

/** XML 1.0 has no spelling for most control characters, nor for half a surrogate pair. */
// eslint-disable-next-line no-control-regex -- those are what it looks for
const NOT_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/gu;

/** Spells out the characters that XML cannot hold. */
export function fitForXml(text: string): string {
  return text.replace(NOT_XML, unicodeEscape);
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** So that a name which has the text of an escape stays distinct from one which has that character. */
export function escapeEscapes(name: string): string {
  return name.replace(/\\(?=u[\da-f]{4})|\p{Surrogate}/gu, unicodeEscape);
}

/** For content and for attributes. */
export function escapeXml(text: string): string {
  return fitForXml(text).replace(
    /[&<>"\t\n\r]/g,
    (character) => XML_NAMES[character] ?? `&#${character.charCodeAt(0)};`,
  );
}

const XML_NAMES: Partial<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** One line. Text that a spreadsheet would take for a formula gets an apostrophe, and so does text that looks as if it had got one. */
export function csvRow(cells: readonly (string | number | boolean)[]): string {
  const quote = (cell: string | number | boolean): string => {
    if (typeof cell !== 'string') return String(cell);
    const text = /^'*[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
    return /[",;\n\r\t]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `${cells.map(quote).join(',')}\n`;
}
