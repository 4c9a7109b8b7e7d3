// The preprocessor of CD++. `#include(file)` reads the definitions in a file, each of which runs from
// `#BeginMacro(name)` to `#EndMacro`, and `#Macro(name)` is replaced by the body of one. Macros have no parameters, but
// may use other macros.
//
// Every character of the result keeps its place in the original files, with the chain of macro uses that led to it.
// Limits on the depth, the number of uses and the length make sure that expansion ends. Where CD++ would silently drop
// or accept doubtful text, a warning says what was done.
import { messageOf } from '../../../core/errors.js';
import { hint } from '../../../core/names.js';
import { addIfNew } from '../../sets.js';
import { readSource } from '../files.js';
import { Problems } from './problems.js';
import { Source, SourceError, withoutComments, type Place, type SourceFile } from './source.js';

export const MOST_MODEL_CHARACTERS = 32_000_000;
const MOST_USES = 200_000;
const MOST_NESTING = 32;
/** Matches text that starts like a part of a model: a group's header, a key, or the use of a macro. */
const MODEL_TEXT = /^\s*(?:\[[^\s[\],]+\]|[a-z]\w*\s*:|#macro\s*\()/;

/** A part of a file, such as the body of a macro. */
interface TextRange {
  readonly file: SourceFile;
  /** The whole file, in lower case and with its comments blanked. */
  readonly text: string;
  readonly start: number;
  /** It is -1 for a macro without `#EndMacro`, which is an error only if that macro is used. */
  readonly end: number;
}

/**
 * Returns the model's text in lower case, with its comments blanked and its macros expanded. `folder` holds the
 * included files.
 */
export function expand(model: SourceFile, folder: string, problems = new Problems()): Source {
  const result = new Source();
  const macros = new Map<string, TextRange>();
  const included = new Set<string>();
  /**
   * The error for the first included file that could not be read. As in CD++, it is thrown only if a macro is then
   * missing.
   */
  let unread: SourceError | undefined;
  let uses = 0;
  const expandRange = ({ file, text, start, end }: TextRange, use: Place['use'], depth: number): void => {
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
        done = afterIncludeTail({ file, text, start: done, end }, problems);
        if (!addIfNew(included, name)) {
          problems.warn(place, `${JSON.stringify(name)} is included already, so it counts once`);
          continue;
        }
        try {
          const found = readSource(name.replace(/^"(.*)"$/, '$1'), folder, MOST_MODEL_CHARACTERS);
          if (unread === undefined) readMacros(found, macros, problems);
        } catch (error) {
          unread ??= new SourceError(place, messageOf(error));
          problems.warn(place, `${messageOf(error)}, but no macro is needed from it`);
        }
        continue;
      }
      const body = macros.get(name);
      if (body === undefined) {
        throw (
          unread ??
          new SourceError(
            place,
            `no earlier #include has the macro ${JSON.stringify(name)}. ${hint(name, macros.keys())}`,
          )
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
      expandRange(body, { macro: name, place }, depth + 1);
    }
    copyUpTo(end);
  };
  expandRange({ file: model, text: withoutComments(model.text), start: 0, end: model.text.length }, undefined, 0);
  return result;
}

function restOfLine(text: string, start: number): string {
  const end = text.indexOf('\n', start);
  return text.slice(start, end < 0 ? undefined : end);
}

/** The place of the first character of `tail` that is not white space. */
function placeOfTail(file: SourceFile, start: number, tail: string): Place {
  return { file, offset: start + tail.search(/\S/) };
}

/**
 * Returns the offset at which the model continues after an `#include`. CD++ drops the rest of that line. Here it is
 * kept if it plainly is a part of the model.
 */
function afterIncludeTail({ file, text, start, end }: TextRange, problems: Problems): number {
  const tail = restOfLine(text, start).slice(0, end - start);
  if (tail.trim() === '') return start;
  const isKept = MODEL_TEXT.test(tail);
  problems.warn(placeOfTail(file, start, tail), describeTail('#include', isKept));
  return isKept ? start : start + tail.length;
}

function describeTail(directive: string, isKept: boolean): string {
  const text = `the text after ${directive} on this line`;
  return isKept ? `${text} is read here, but CD++ would ignore it` : `${text} is ignored, as in CD++`;
}

/** Adds the macros that a file defines. If a name is defined twice, the first definition counts. */
function readMacros(file: SourceFile, macros: Map<string, TextRange>, problems: Problems): void {
  const text = withoutComments(file.text);
  let end = 0;
  for (const { 0: opening, 1: name, index } of text.matchAll(/#beginmacro[^\S\n]*\(([^)\n]{0,4096})\)/g)) {
    const macro = name.trim();
    const start = index + opening.length;
    const place = { file, offset: index };
    if (end >= start) problems.warn(place, 'the macro before this one has no #EndMacro');
    else if (end >= 0) end = text.indexOf('#endmacro', start);
    if (macros.has(macro)) {
      problems.warn(place, `the macro ${JSON.stringify(macro)} is defined already, and the first definition counts`);
    } else {
      macros.set(macro, end < 0 ? { file, text, start: index, end } : bodyOf({ file, text, start, end }, problems));
    }
  }
  for (const { 1: directive, 2: tail, index } of text.matchAll(/(#endmacro)([^\n#]*)/g)) {
    if (tail.trim() === '') continue;
    problems.warn(placeOfTail(file, index + directive.length, tail), describeTail('#EndMacro', false));
  }
}

/**
 * In CD++, a body starts on the line after `#BeginMacro`. Here, text on that line is kept if the body has nothing else.
 */
function bodyOf(whole: TextRange, problems: Problems): TextRange {
  const { file, text, start, end } = whole;
  const [tail] = text.slice(start, end).split('\n', 1);
  if (tail.trim() === '') return whole;
  const isKept = /[\w?]/.test(tail) && text.slice(start + tail.length, end).trim() === '';
  problems.warn(placeOfTail(file, start, tail), describeTail('#BeginMacro', isKept));
  return isKept ? whole : { ...whole, start: start + tail.length };
}
