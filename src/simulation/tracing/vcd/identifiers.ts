// A name in a Value Change Dump is one word, and readers give meanings to `$`, dots and brackets. Viewers read UTF-8, so
// only ASCII's punctuation, spaces and invisible characters have to go.

const UNFIT = /[^\w\x80-\u{10ffff}]|[\p{Z}\p{Cc}\p{Cf}\p{Cs}]/gu;
// prettier-ignore
const SYMBOL_NAMES: Partial<Record<string, string>> = {
  ' ': 'space', '!': 'exclamation', '"': 'quote', '#': 'hash', $: 'dollar', '%': 'percent', '&': 'ampersand',
  "'": 'apostrophe', '(': 'lparen', ')': 'rparen', '*': 'star', '+': 'plus', ',': 'comma', '-': 'minus',
  '.': 'dot', '/': 'slash', ':': 'colon', ';': 'semicolon', '<': 'less', '=': 'equals', '>': 'greater',
  '?': 'question', '@': 'at', '[': 'lbracket', '\\': 'backslash', ']': 'rbracket', '^': 'caret',
  '`': 'backtick', '{': 'lbrace', '|': 'bar', '}': 'rbrace', '~': 'tilde',
};

/**
 * A different identifier for each of the names of one scope. A name that needs no change keeps its spelling, and the first
 * of equal names goes first. `suffixOf` tells the others from it.
 */
export function distinctIdentifiers(names: readonly string[], suffixOf?: (index: number) => string): string[] {
  const plain = names.map(plainIdentifier);
  /** By plain identifier: the name that has it, or null if several do. */
  const owners = new Map<string, string | null>();
  names.forEach((name, index) => {
    owners.set(plain[index], !owners.has(plain[index]) || owners.get(plain[index]) === name ? name : null);
  });
  const taken = new Set<string>();
  const claim = (identifier: string): boolean => taken.size < taken.add(identifier).size;
  const wanted = names.map((name, index) =>
    plain[index] !== '' && owners.get(plain[index]) === name ? plain[index] : spelledIdentifier(name),
  );
  const isSettled = names.map((name, index) => wanted[index] === name && claim(name));
  return wanted.map((identifier, index) => {
    if (isSettled[index] || claim(identifier)) return identifier;
    const stem = suffixOf === undefined ? identifier : `${identifier}_${suffixOf(index)}`;
    let candidate = stem;
    for (let number = 2; !claim(candidate); number++) candidate = `${stem}_${number}`;
    return candidate;
  });
}

/** `a b` is `a_b`, and `link[2]` is `link_2`. It may be empty. */
function plainIdentifier(name: string): string {
  const words = name.split(UNFIT);
  return words.slice(0, words.findLastIndex((word) => word !== '') + 1).join('_');
}

/** `a b` is `a_space_b`, and `x+` is `x_plus`. */
function spelledIdentifier(name: string): string {
  const nameOf = (symbol: string): string =>
    SYMBOL_NAMES[symbol] ?? `u${symbol.codePointAt(0)?.toString(16).padStart(4, '0')}`;
  const words = name.replace(UNFIT, (symbol) => ` ${nameOf(symbol)} `).split(' ');
  return words.filter((word) => word !== '').join('_') || 'empty';
}
