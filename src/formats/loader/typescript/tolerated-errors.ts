// Types are not checked, so a model may hold mistakes that `tsc` complains of but translates, and that change no meaning.
// The parser stops at them. Each is overwritten with spaces, and the text is parsed again.

/** Each entry has the parser's message, and a pattern to match at the place of the error. Its group is left out. */
const OMISSIONS: readonly (readonly [complaint: RegExp, pattern: RegExp])[] = [
  [/must precede|already seen/, /(public|protected|private|override|readonly)\b|(?<=(override|readonly)\s+)/dy],
  [/'override' modifier/, /[\w\s]*?\b(override)\b/dy],
  [/'readonly' modifier/, /[\w\s]*?\b(readonly)\b/dy],
  [/accessibility modifier|parameter property is only/, /[\w\s]*?\b(public|protected|private|readonly)\b/dy],
  [/definite assignment/, /[^!=]*(!)/dy],
  [/'type' modifier/, /(type)\b/dy],
  [/type-only import can specify/, /import\s+type\s+([\w$]+\s*,)/dy],
  [/Name in a signature|parameter initializer is only/, /[^=]*(=(?!>)[^,()]*)/dy],
  [/list cannot be empty/, /(<\s*>)/dy],
];
const DECLARE = /\bdeclare\s+(?=(abstract|async|class|const|function|let|namespace|var)\b)/g;
// The parser does not read these two older spellings.
const JSON_ASSERTION = /(?<=\.json['"] *)assert\s*\{\s*type:\s*['"]json['"][\s,]*\}/gm;
const MODULE_KEYWORD = /^(\s*(?:export\s+)?(?:declare\s+)?)module(?= +[\w$.]+\s*\{)/gm;

export interface Correction {
  readonly text: string;
  /** The start of a declaration whose `declare` was removed so that it can be parsed. It must still leave no code. */
  readonly ambientAt?: number;
}

/** Corrects the mistake that the parser reported at the offset `at`, if it is one that can be tolerated. */
export function correct(text: string, complaint: string, at: number): Correction | undefined {
  if (complaint.includes('ambient contexts')) {
    const keyword = [...text.matchAll(DECLARE)].findLast(({ index }) => index < at);
    if (keyword === undefined) return undefined;
    const ambientAt = keyword.index + keyword[0].length;
    return { text: blank(text, keyword.index, ambientAt), ambientAt };
  }
  for (const [known, pattern] of OMISSIONS) {
    pattern.lastIndex = at;
    const group = known.test(complaint) ? pattern.exec(text)?.indices?.slice(1).find(Boolean) : undefined;
    if (group !== undefined) return { text: blank(text, ...group) };
  }
  const respelled = respell(text, at);
  return respelled === text ? undefined : { text: respelled };
}

/** Where the complaint is at a `module`, only that one changes, since another may stand in a string. */
function respell(text: string, at: number): string {
  const lineStart = text.lastIndexOf('\n', at) + 1;
  const here = new RegExp(MODULE_KEYWORD.source, 'my');
  here.lastIndex = lineStart;
  const changed = text.replace(here, '$1namespace');
  return changed !== text ? changed : text.replace(JSON_ASSERTION, spacesFor).replace(MODULE_KEYWORD, '$1namespace');
}

function blank(text: string, start: number, end: number): string {
  return text.slice(0, start) + spacesFor(text.slice(start, end)) + text.slice(end);
}

function spacesFor(text: string): string {
  return text.replace(/./g, ' ');
}
