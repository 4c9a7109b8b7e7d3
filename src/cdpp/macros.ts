import { messageOf } from '../model/errors.js';
import { hint } from '../model/names.js';
import { readSource } from './files.js';
import { lowerCase, Source, SourceError, type Place, type SourceFile } from './source.js';

export const MOST_MODEL_CHARACTERS = 32_000_000;
const MOST_USES = 200_000;
const MOST_NESTING = 32;

interface Stretch {
  readonly file: SourceFile;
  /** The whole file, in lower case and with its comments blanked. */
  readonly text: string;
  readonly start: number;
  /** Of a macro that lacks one, it is -1, which is an error only if that is used. */
  readonly end: number;
}

/** The model's text in lower case, without comments, and with its macros pasted. */
export function expand(model: SourceFile, folder: string): Source {
  const result = new Source();
  const macros = new Map<string, Stretch>();
  const included = new Set<string>();
  let uses = 0;
  const paste = ({ file, text, start, end }: Stretch, use: Place['use'], depth: number): void => {
    let done = start;
    const copyUpTo = (offset: number): void => {
      const from = done;
      result.add(text.slice(from, offset), (at) => ({ file, offset: from + at, use }));
    };
    for (const match of text.slice(start, end).matchAll(/^([^\S\n]*)#include[^\S\n]*\(|#macro[^\S\n]*\(/gm)) {
      const place = { file, offset: start + match.index + (match[1]?.length ?? 0), use };
      if (place.offset < done) continue;
      copyUpTo(place.offset);
      const open = start + match.index + match[0].length;
      const inside = /^([^)\n]*)\)/.exec(text.slice(open, Math.min(end, open + 4096)))?.[1];
      if (inside === undefined) throw new SourceError(place, 'this directive lacks its closing parenthesis');
      const name = inside.trim();
      done = open + inside.length + 1;
      if (match[1] !== undefined) {
        if (!included.has(name)) readMacros(name, folder, place, macros);
        included.add(name);
        continue;
      }
      const body = macros.get(name);
      if (body === undefined) {
        throw new SourceError(
          place,
          `no earlier #include has the macro ${JSON.stringify(name)}. ${hint(name, macros.keys())}`,
        );
      }
      if (body.end < 0) {
        throw new SourceError(
          { file: body.file, offset: body.start },
          `the macro ${JSON.stringify(name)} has no #EndMacro`,
        );
      }
      if (depth === MOST_NESTING) {
        throw new SourceError(place, `macros are nested more than ${MOST_NESTING} deep. Does one use itself?`);
      }
      if (++uses > MOST_USES || result.text.length + body.end - body.start > MOST_MODEL_CHARACTERS) {
        throw new SourceError(
          place,
          `the macros expand to more than ${MOST_MODEL_CHARACTERS} characters or ${MOST_USES} uses`,
        );
      }
      paste(body, { macro: name, place }, depth + 1);
    }
    copyUpTo(end);
  };
  paste({ file: model, text: clean(model), start: 0, end: model.text.length }, undefined, 0);
  return result;
}

function clean({ text }: SourceFile): string {
  return lowerCase(text).replace(/%[^\n]*/g, (comment) => ' '.repeat(comment.length));
}

/** The first definition of a name wins. */
function readMacros(name: string, folder: string, place: Place, macros: Map<string, Stretch>): void {
  let file: SourceFile;
  try {
    file = readSource(name.replace(/^"(.*)"$/, '$1'), folder, MOST_MODEL_CHARACTERS);
  } catch (error) {
    throw new SourceError(place, messageOf(error));
  }
  const text = clean(file);
  const opening = /#beginmacro[^\S\n]*\(([^)\n]{0,4096})\)/g;
  for (let match = opening.exec(text); match !== null; match = opening.exec(text)) {
    const [macro, start] = [match[1].trim(), opening.lastIndex];
    const end = text.indexOf('#endmacro', start);
    if (!macros.has(macro)) macros.set(macro, { file, text, start: end < 0 ? match.index : start, end });
    if (end < 0) return;
    opening.lastIndex = end;
  }
}
