// Besides saved rows, a record of the undo log may hold notes. A note is two words and a double: the complement of an
// index, a tag and a value. A row starts with a model's number, so the sign of the first word tells the two apart.
import type { UndoLog } from './undo-log.js';

export const NOTE_WORDS = 4;

/** The tag of the memoizer's note of a number in a bag. A tag from 0 up is a message's index in the attachment. */
export const NUMBER_INPUT = -1;
/** The activity meter's notes have this tag and lower ones. */
export const FIRST_METER_TAG = -2;

/** Appends a note to the open record. Its value is `values[place]`, since a double as an argument might be boxed. */
export function addNote(undoLog: UndoLog, index: number, tag: number, values: Float64Array, place: number): void {
  const at = undoLog.end;
  undoLog.end = at + NOTE_WORDS;
  undoLog.words[at] = ~index;
  undoLog.words[at + 1] = tag;
  undoLog.doubles[(at >> 1) + 1] = values[place];
}
