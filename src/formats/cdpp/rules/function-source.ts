// V8 does not optimize a very long function, and is slow to optimize a long one. So long code is outlined: it moves into a
// function of its own, and a call takes its place. What runs, and in which order, stays the same.
import { join, js, names, NOTHING, onlyIf, reference, textOf, type Code } from '../../../core/code/builder.js';
import type { Runner } from './runtime.js';

/** Code that is longer than this is outlined. */
const CHARACTERS_PER_FUNCTION = 6000;

/** The parameter of every generated function, and the names of the locals that are taken out of it. */
export const cell = reference<Runner>(js`cell`);
export const local = names<Runner>();

/** The helpers that the code of this file calls. */
export const foldRuntime = {
  fold(runner: Runner, segments: readonly ((runner: Runner, left: number) => number)[]): number {
    let left = 0;
    for (let index = 0; index < segments.length; index++) left = segments[index](runner, left);
    return left;
  },
};

/** The functions of one piece of generated code. Each takes the cell, and the value `left` of the segment before it. */
export class FunctionSource {
  readonly declarations: Code[] = [];

  /** Returns the function's name. It gets those of the usual locals that its body mentions. */
  declare(body: Code): Code {
    const { row, start, s, proposed, cellBlock } = local;
    const name = js`part${this.declarations.length}`;
    const mentioned = (pattern: RegExp): number[] => Array.from(new Set(textOf(body).match(pattern)), Number);
    const columns = mentioned(/(?<=\bcolumn)[1-9]?\d\b/g).map((at) => js`, column${at} = ${cellBlock.columns}[${at}]`);
    const counts = mentioned(/(?<=\bcount)(0|[1-9]\d{0,8})\b/g).map((at) => js`, count${at} = -1`);
    this.declarations.push(js`function ${name}(${parametersFor(body)}) {
      const { ${row}, ${start}, ${s}, ${proposed}, ${cellBlock} } = ${cell}, distances = ${cellBlock.lattice.neighbours}${columns};
      let x = 0, d = 0${counts};
      ${body}
    }`);
    return name;
  }

  /** The expression itself if it is short, or else a call. */
  expression(code: Code): Code {
    return isLong(code) ? js`${this.declare(js`return ${code};`)}(${parametersFor(code)})` : code;
  }

  /** The statements themselves if they are short, or else calls. */
  statements(lines: readonly Code[]): Code {
    const bodies = batches(lines, js` `);
    return bodies.length === 1 ? bodies[0] : this.statements(bodies.map((body) => js`${this.declare(body)}(${cell});`));
  }

  /** An expression that makes an array of these items. */
  array(items: readonly Code[]): Code {
    const arrays = batches(items, js`, `).map((batch) => js`[${batch}]`);
    if (arrays.length === 1) return arrays[0];
    return js`[].concat(${join(arrays.map((array) => js`${this.declare(js`return ${array};`)}(${cell})`))})`;
  }

  /** An expression that evaluates each segment with the value of the one before as `left`, and gives the last value. */
  fold(segments: readonly Code[]): Code {
    const functions = segments.map((segment) => this.declare(js`return ${segment};`));
    const list = js`segments${this.declarations.length}`;
    this.declarations.push(js`const ${list} = [${join(functions)}];`);
    return js`${names<typeof foldRuntime>().fold}(${cell}, ${list})`;
  }
}

export function isLong(code: Code): boolean {
  return textOf(code).length > CHARACTERS_PER_FUNCTION;
}

function parametersFor(body: Code): Code {
  return js`${cell}${onlyIf(/\bleft\b/.test(textOf(body)), js`, left`)}`;
}

/** Joins the pieces into as many batches as need a function each, and at least one. */
function batches(pieces: readonly Code[], separator: Code): Code[] {
  const joined = [pieces[0] ?? NOTHING];
  for (const piece of pieces.slice(1)) {
    const last = joined.length - 1;
    if (isLong(joined[last])) joined.push(piece);
    else joined[last] = js`${joined[last]}${separator}${piece}`;
  }
  return joined;
}
