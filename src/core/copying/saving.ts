// The ways of saving an object in a state, so that Time Warp can roll it back. `choices.ts` has those for messages.
import { show } from '../errors.js';
import { hint } from '../names.js';
import { isObject } from './graph/object-graph.js';
import { decodeValue, encodeValue } from './msgpack.js';
import { Snapshot } from './snapshot.js';

/**
 * The name of a built-in way of saving a value for a rollback. `deep` saves the contents of all its objects, and
 * `shallow` only those of the outermost. `assign` keeps just the reference, which is right only if the value is
 * replaced and never changed. `msgpack` encodes it.
 */
export type SavingName = 'deep' | 'msgpack' | 'shallow' | 'assign';

/** How a value in a state is saved for a rollback: by a built-in way, or by a function of your own that copies it. */
export type SavingChoice<Value = unknown> = SavingName | ((value: Value) => Value);

/** Saves and restores the values of one field that are objects. Primitive values need no saving. */
export interface Saver {
  /** Returns the saved form of a value. */
  save(value: object): object;
  /** Returns the value as it was when it was saved. Each saved form is restored at most once. */
  restore(saved: object): unknown;
  /** Estimates the memory that a saved form takes. */
  bytesOf(saved: object): number;
}

/** Measuring a user's copy costs more than making it, so only some are measured. */
const COPIES_PER_MEASUREMENT = 16;
/** The size that is assumed for an object that cannot be measured. */
const BYTES_OF_AN_UNKNOWN = 256;

/** Each field gets a saver of its own, which learns the size of that field's values. */
const SAVERS: Record<SavingName, () => Saver> = {
  deep: () => snapshotSaver(true),
  msgpack: () => ({
    save: (value) => encodeValue(value, 'state'),
    restore: (saved) => decodeValue(saved as Uint8Array),
    bytesOf: (saved) => BYTES_OF_AN_UNKNOWN + (saved as Uint8Array).length,
  }),
  shallow: () => snapshotSaver(false),
  assign: () => ({ ...copySaver((value) => value), bytesOf: sampledSize(false) }),
};

export const SAVING_NAMES = Object.keys(SAVERS) as SavingName[];

/** Says what is wrong with a choice, if anything. */
export function checkSavingChoice(option: string, choice: unknown): string | undefined {
  if (choice === undefined || typeof choice === 'function' || SAVING_NAMES.includes(choice as SavingName)) {
    return undefined;
  }
  if (typeof choice === 'string') return `there is no way of saving ${show(choice)}. ${hint(choice, SAVING_NAMES)}`;
  return `${option} must be a name or a function, not ${show(choice)}`;
}

/** Creates a saver for one field. */
export function saverFor(choice: SavingChoice): Saver {
  return typeof choice === 'string' ? SAVERS[choice]() : copySaver(choice);
}

function snapshotSaver(isDeep: boolean): Saver {
  return {
    save: (value) => new Snapshot(value, isDeep),
    restore: (saved) => (saved as Snapshot).restore(),
    bytesOf: (saved) => (saved as Snapshot).bytes,
  };
}

function copySaver(copy: (value: unknown) => unknown): Saver {
  const save = (value: object): object => {
    const saved = copy(value);
    if (!isObject(saved)) throw new TypeError(`the copy function returned ${show(saved)} for an object`);
    return saved;
  };
  return { save, restore: (saved) => saved, bytesOf: sampledSize(true) };
}

function sampledSize(isDeep: boolean): Saver['bytesOf'] {
  let calls = 0;
  let bytes = 0;
  return (saved) => {
    if (calls++ % COPIES_PER_MEASUREMENT > 0) return bytes;
    try {
      return (bytes = new Snapshot(saved, isDeep).bytes);
    } catch {
      return (bytes = BYTES_OF_AN_UNKNOWN);
    }
  };
}
