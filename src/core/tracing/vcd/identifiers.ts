// An identifier in a Value Change Dump is one word, and viewers give meanings to `$`, dots and brackets. They read
// UTF-8, so only ASCII punctuation, spaces and invisible characters have to be replaced.

const FORBIDDEN = /[^\w\x80-\u{10ffff}]|[\p{Z}\p{Cc}\p{Cf}\p{Cs}]/gu;
// prettier-ignore
const SYMBOL_NAMES: Partial<Record<string, string>> = {
  ' ': 'space', '!': 'exclamation', '"': 'quote', '#': 'hash', $: 'dollar', '%': 'percent', '&': 'ampersand',
  "'": 'apostrophe', '(': 'lparen', ')': 'rparen', '*': 'star', '+': 'plus', ',': 'comma', '-': 'minus',
  '.': 'dot', '/': 'slash', ':': 'colon', ';': 'semicolon', '<': 'less', '=': 'equals', '>': 'greater',
  '?': 'question', '@': 'at', '[': 'lbracket', '\\': 'backslash', ']': 'rbracket', '^': 'caret',
  '`': 'backtick', '{': 'lbrace', '|': 'bar', '}': 'rbrace', '~': 'tilde',
};

/**
 * Returns a distinct identifier for each name of one scope. A name that is valid keeps its spelling. Of equal names,
 * the first keeps the identifier, and the others get `suffixOf` their index or a number.
 */
export function distinctIdentifiers(names: readonly string[], suffixOf?: (index: number) => string): string[] {
  const plain = names.map(plainIdentifier);
  /** For each plain identifier, this has the name that gives it, or null if several do. */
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

/** Turns `a b` into `a_b`, and `link[2]` into `link_2`. The result may be empty. */
function plainIdentifier(name: string): string {
  const words = name.split(FORBIDDEN);
  return words.slice(0, words.findLastIndex((word) => word !== '') + 1).join('_');
}

/** Turns `a b` into `a_space_b`, and `x+` into `x_plus`. */
function spelledIdentifier(name: string): string {
  const nameOf = (symbol: string): string =>
    SYMBOL_NAMES[symbol] ?? `u${symbol.codePointAt(0)?.toString(16).padStart(4, '0')}`;
  const words = name.replace(FORBIDDEN, (symbol) => ` ${nameOf(symbol)} `).split(' ');
  return words.filter((word) => word !== '').join('_') || 'empty';
}
