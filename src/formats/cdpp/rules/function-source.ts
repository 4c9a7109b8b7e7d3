// V8 does not optimize a very long function, and is slow to optimize a long one. So long code is outlined: it moves into a
// function of its own, and a call takes its place. What runs, and in which order, stays the same.

/** Code that is longer than this is outlined. */
export const CHARACTERS_PER_FUNCTION = 6000;

/** The functions of one piece of generated code. Each takes the cell, and the value `left` of the segment before it. */
export class FunctionSource {
  private readonly declarations: string[] = [];

  get text(): string {
    return this.declarations.join('\n');
  }

  /** Returns the function's name. It gets those of the usual locals that its body mentions. */
  declare(body: string): string {
    const name = `part${this.declarations.length}`;
    const mentioned = (pattern: RegExp): string[] => [...new Set(body.match(pattern))];
    const columns = mentioned(/\bcolumn[1-9]?\d\b/g).map(
      (column) => `, ${column} = cellBlock.columns[${column.slice('column'.length)}]`,
    );
    const counts = mentioned(/\bcount\d+\b/g).map((count) => `, ${count} = -1`);
    this.declarations.push(`function ${name}(cell${/\bleft\b/.test(body) ? ', left' : ''}) {
      const { row, start, s, proposed, cellBlock } = cell, distances = cellBlock.lattice.neighbours${columns.join('')};
      let x = 0, d = 0${counts.join('')};
      ${body}
    }`);
    return name;
  }

  /** The expression itself if it is short, or else a call. */
  expression(code: string): string {
    if (code.length <= CHARACTERS_PER_FUNCTION) return code;
    return `${this.declare(`return ${code};`)}(cell${/\bleft\b/.test(code) ? ', left' : ''})`;
  }

  /** The statements themselves if they are short, or else calls. */
  statements(lines: readonly string[]): string {
    const bodies = batches(lines, ' ');
    return bodies.length === 1 ? bodies[0] : this.statements(bodies.map((body) => `${this.declare(body)}(cell);`));
  }

  /** An expression that makes an array of these items. */
  array(items: readonly string[]): string {
    const arrays = batches(items, ', ').map((batch) => `[${batch}]`);
    if (arrays.length === 1) return arrays[0];
    return `[].concat(${arrays.map((array) => `${this.declare(`return ${array};`)}(cell)`).join(', ')})`;
  }

  /** An expression that evaluates each segment with the value of the one before as `left`, and gives the last value. */
  fold(segments: readonly string[]): string {
    const names = segments.map((segment) => this.declare(`return ${segment};`));
    const list = `segments${this.declarations.length}`;
    this.declarations.push(`const ${list} = [${names.join(', ')}];`);
    return `fold(cell, ${list})`;
  }
}

/** Joins the pieces into as many texts as need a function each, and at least one. */
function batches(pieces: readonly string[], separator: string): string[] {
  const texts = [pieces[0] ?? ''];
  for (const piece of pieces.slice(1)) {
    if (texts[texts.length - 1].length > CHARACTERS_PER_FUNCTION) texts.push(piece);
    else texts[texts.length - 1] += separator + piece;
  }
  return texts;
}

/** What the code of `FunctionSource.fold` calls. */
export function fold<Cell>(cell: Cell, segments: readonly ((cell: Cell, left: number) => number)[]): number {
  let left = 0;
  for (let index = 0; index < segments.length; index++) left = segments[index](cell, left);
  return left;
}
