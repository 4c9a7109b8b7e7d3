import { Hash } from '../../../native-free/hash.js';
import { differingFunctions, mathFingerprint, type MathFingerprint } from '../../../native-free/math-fingerprint.js';
import { isObject } from '../copying/graph/object-graph.js';
import { hashValue } from '../copying/hash-value.js';
import { show, UsageError } from '../errors.js';
import { Atomic } from '../modelling/atomic.js';
import type { Composition } from '../modelling/composition/composition.js';
import { fieldType } from '../modelling/fields.js';
import type { Params } from '../modelling/port-list.js';
import { definitionsIn } from './catalogue.js';

/** What a checkpoint must share with the run that resumes it. Functions may differ, so that a fault can be mended. */
export interface Identity {
  /** What an error message can show in full, such as the seed. */
  readonly facts: readonly (readonly [subject: string, value: string])[];
  /** What is too large for that, such as the couplings. */
  readonly hashes: readonly (readonly [subject: string, hash: string])[];
  /** How `Math` behaves on the thread that runs the models. Older checkpoints do not have it. */
  readonly math?: MathFingerprint;
  /**
   * Whether a parameter holds a definition or a port. Older checkpoints do not have it, and their hashes of such
   * parameters cover the simulator's own objects, so they cannot be compared.
   */
  readonly hasDefinitionsInParams?: boolean;
}

/** The model file of a run. */
export interface Origin {
  readonly name: string;
  readonly params: Params;
}

const PARAMS = "the components' parameters";

interface Rules {
  readonly seed: number;
  readonly formalism: string;
  readonly resolution: number | undefined;
}

export function identify(
  root: Composition,
  { seed, formalism, resolution }: Rules,
  origin: Origin | undefined,
): Identity {
  const definitions = definitionsIn(root);
  const values = new ValueDescriber();
  const facts: [string, string][] = [
    ['the model', show(root.name)],
    ['the seed', String(seed + 0)],
    ['the formalism', formalism],
    ['the resolution', String(resolution ?? 'exact')],
  ];
  if (origin !== undefined) {
    facts.unshift(['the model file', show(origin.name)]);
    for (const [name, value] of Object.entries(origin.params)) {
      facts.push([
        `the parameter ${show(name)}`,
        typeof value === 'string' ? JSON.stringify(value) : values.describe(value),
      ]);
    }
    facts.push(['the list of parameters', Object.keys(origin.params).sort().join(', ') || 'empty']);
  }
  facts.push(['the number of atomic models', String(root.extent.atomics)]);
  const hashes = hashesOf(definitions, values);
  return { facts, hashes, math: mathFingerprint(), hasDefinitionsInParams: values.hasMetDefinition };
}

/** Throws if they differ. A fact that only one has is ignored, since a program may resume a model file's run. */
export function checkIdentity(saved: Identity, own: Identity, name: string): void {
  const refuse = (reason: string): never => {
    throw new UsageError(`${name} is of another run: ${reason}`);
  };
  const [facts, hashes] = [new Map(saved.facts), new Map(saved.hashes)];
  const isCompared = ([subject]: readonly [string, string]): boolean =>
    canCompareParams(saved, own) || !(subject === PARAMS || subject.startsWith('the parameter '));
  for (const [subject, value] of own.facts.filter(isCompared)) {
    if ((facts.get(subject) ?? value) !== value) refuse(`${subject} is ${facts.get(subject)} there, and ${value} here`);
  }
  for (const [subject, hash] of own.hashes.filter(isCompared)) {
    if (hashes.get(subject) !== hash) refuse(`${subject} are different`);
  }
}

/** Warns of what may differ without being a reason to refuse. */
export function identityWarnings(saved: Identity, own: Identity, name: string): string[] {
  const warnings: string[] = [];
  // Only the modeller knows whether the model uses these functions.
  const functions = differingFunctions(saved.math ?? {}, own.math ?? {});
  if (functions.length > 0) {
    warnings.push(
      `${name} was saved under another Node or CPU, where these gave other results: ${functions.join(', ')}. ` +
        'If the model uses any of them, its result may differ from that of an unbroken run.',
    );
  }
  if (!canCompareParams(saved, own)) {
    warnings.push(
      `${name} was saved by an older warpdevs, and a parameter holds a definition or a port. ` +
        'The parameters cannot be compared, so make sure that they are the same.',
    );
  }
  return warnings;
}

function canCompareParams(saved: Identity, own: Identity): boolean {
  return saved.hasDefinitionsInParams !== undefined || own.hasDefinitionsInParams !== true;
}

function hashesOf(definitions: readonly (Atomic | Composition)[], values: ValueDescriber): [string, string][] {
  const numbers = new Map(definitions.map((definition, index) => [definition, index]));
  const [components, params, couplings] = [new Hash(), new Hash(), new Hash()];
  const ofFields: [string, string][] = [];
  for (const [definition, number] of numbers) {
    components.addString(definition.name);
    if (definition instanceof Atomic) {
      const fields = definition.fields.map(({ name, storage }) => [
        name,
        storage.type,
        fieldType(storage).shape?.choices ?? [],
      ]);
      ofFields.push([`the fields of ${show(definition.name)} (definition ${number})`, values.describe(fields)]);
      continue;
    }
    for (const batch of definition.batches) {
      const [ofParams, part] = [hashParams(batch.params, values), numbers.get(batch.part) as number];
      for (let index = 0; index < batch.count; index++) {
        components.addString(definition.nameAt(batch.firstPosition + index)).addInt(part);
        params.addHash(ofParams);
      }
    }
    const { offsets = [], isWrapped } = definition.lattice ?? {};
    if (isWrapped !== undefined) couplings.addInts(Int32Array.from(offsets.flat())).addInt(+isWrapped);
    couplings.addInts(definition.couplings.items.subarray(0, definition.couplings.length));
  }
  return [
    ['the components', components.words.join()],
    ...ofFields,
    [PARAMS, params.words.join()],
    ['the couplings', couplings.words.join()],
  ];
}

function hashParams(params: Params, values: ValueDescriber): Hash {
  const hash = new Hash();
  for (const [name, value] of Object.entries(params)) {
    hashValue(hash.addString(name), isObject(value) ? values.describe(value) : value);
  }
  return hash;
}

/** It remembers the hashes of objects, since many components may share a large one. */
class ValueDescriber {
  hasMetDefinition = false;
  private readonly known = new Map<object, string>();

  describe(value: unknown): string {
    if (!isObject(value)) return show(value);
    if (!this.known.has(value)) {
      const hash = new Hash();
      hashValue(hash, value, () => (this.hasMetDefinition = true));
      this.known.set(value, `${show(value)} with the hash ${hash.words.join()}`);
    }
    return this.known.get(value) as string;
  }
}
