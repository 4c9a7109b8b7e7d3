import { RandomStream, seedStream, WORDS_PER_STREAM } from '../../../native-free/random-stream.js';
import { js, names, reference } from '../code/builder.js';
import type { FieldType } from './field-type.js';
import { isInt32 } from './scalars.js';

const stream = reference<RandomStream>(js`stream`);
const { words } = names<RandomStream>();

/** A random stream is a few words of the column. One `RandomStream` serves all rows, and the getter points it at one. */
export function randomType(): FieldType {
  return {
    savedAs: 'integers',
    width: WORDS_PER_STREAM,
    blank: 0,
    shape: undefined,
    wrapper: {
      create: (column) => new RandomStream(column as Int32Array),
      items: (wrapper) => js`${wrapper}.${words}`,
    },
    createColumn: (length) => new Int32Array(length),
    seed: (column, row, hash) => seedStream(column as Int32Array, WORDS_PER_STREAM * row, hash),
    code: ({ column }) => ({
      get: js`const ${stream} = ${column}; ${stream.offset} = row * ${WORDS_PER_STREAM}; return ${stream};`,
    }),
    plainValue: (column, row) => [...column.slice(WORDS_PER_STREAM * row, WORDS_PER_STREAM * (row + 1))],
    toItems(value) {
      const isStream =
        Array.isArray(value) && value.length === WORDS_PER_STREAM && value.every(isInt32) && value.some(Boolean);
      return isStream ? [...(value as unknown[])] : 'the four words of a stream';
    },
    hash(column, row, hash) {
      for (let word = 0; word < WORDS_PER_STREAM; word++) hash.addInt(column[WORDS_PER_STREAM * row + word] as number);
    },
  };
}
