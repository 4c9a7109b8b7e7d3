// An object that is a parameter is shared with the model, not copied, so a model can change it by mistake. The run then
// warns, and the object is restored before another run starts from it. What the user changes between two segments must
// stay, so the objects are compared before and after each. Large ones are compared only after several short segments,
// and what has changed in the meantime counts as the model's doing.
import { attempt, ModelError, show } from '../../core/errors.js';
import type { Warning } from '../../core/kernel/warnings.js';
import { Atomic } from '../../core/modelling/atomic.js';
import type { Composition } from '../../core/modelling/composition/composition.js';
import type { Params } from '../../core/modelling/port-list.js';
import { definitionsIn } from '../../core/checkpoints/catalogue.js';
import { byteLengthOf, contentsOf, dataIn, holds, isData, isEmpty, type Contents } from './parameter-objects.js';

// Larger parameters are watched only in part.
const MOST_OBJECTS = 100_000;
const MOST_BYTES = 64 << 20;
/** So many segments are each checked, however large the parameters are. */
const FREE_CHECKS = 8;
/** Later, each segment and transition pays for comparing this many bytes, and a check waits until it is paid for. */
const BYTES_PER_SEGMENT = 4096;
const BYTES_PER_TRANSITION = 16;

interface Watched {
  readonly object: object;
  /** Such as `the parameter "stock" of "Shelf"`. */
  readonly name: string;
  readonly contents: Contents;
}

interface Change extends Watched {
  readonly author: ParameterWatch;
  /** Whether all the author's parameters were watched, so that they can be put back as a whole. */
  readonly isWhole: boolean;
  readonly after: Contents | undefined;
}

/** The changes that models have made, by object. Simulations may share their parameters and nothing else. */
const changes = new WeakMap<object, Change>();
/** Objects that began empty, and may be gathering the results of many simulations on purpose. */
const collections = new WeakSet<object>();
/** For the value of each parameter: the watch that has it, and whose check may still be due. */
const watches = new WeakMap<object, ParameterWatch>();

export class ParameterWatch {
  /** The partition collects these. */
  readonly warnings: Warning[] = [];
  private readonly roots: ReadonlyMap<object, string>;
  private watched: Watched[] = [];
  private isWhole = true;
  private bytes = 0;
  /** Whether the model's functions may have run since the last check. */
  private isOpen = false;
  /** Whether `watched` must be listed anew. */
  private isStale = true;
  private checks = 0;
  private transitions = 0;
  private earnedBytes = 0;
  /** A run that goes on from a checkpoint takes the parameters as they are. */
  private isResumed = false;

  constructor(root: Composition) {
    this.roots = objectParameters(root);
  }

  /** It is called before the models get their first states. */
  restart(isResumed: boolean): void {
    this.isResumed = isResumed;
    this.undoOwnChanges();
    this.checks = 0;
    this.open();
  }

  /** It is called before each segment. */
  open(): void {
    if (this.isOpen || this.roots.size === 0) return;
    if (this.isStale || !this.watched.every(({ object, contents }) => holds(object, contents))) this.list(false);
    this.isOpen = true;
  }

  /** It is called after each segment, with the transitions so far. */
  checkIfAffordable(transitions: number): void {
    this.earnedBytes += BYTES_PER_SEGMENT + BYTES_PER_TRANSITION * Math.max(0, transitions - this.transitions);
    this.transitions = transitions;
    if (this.checks < FREE_CHECKS || this.earnedBytes >= this.bytes) this.check();
  }

  check(): void {
    if (!this.isOpen) return;
    [this.isOpen, this.earnedBytes] = [false, 0];
    this.checks++;
    const names = new Set<string>();
    for (const each of this.watched) {
      const { object, name, contents } = each;
      if (holds(object, contents)) continue;
      const first = changes.get(object) ?? { ...each, author: this, isWhole: this.isWhole };
      changes.set(object, { ...first, after: contentsOf(object) });
      names.add(name);
    }
    for (const name of names) {
      this.warn(
        `The model has changed ${name}, which is read-only. Workers and checkpoints do not share that change, and it is ` +
          'undone before a reset or the next replication. Give the state a copy, made with structuredClone() or slice()',
      );
    }
  }

  undoOwnChanges(): void {
    this.check();
    if (this.roots.size > 0) this.list(true);
  }

  private warn(text: string): void {
    this.warnings.push({ topic: text, text });
  }

  /** Lists the objects to watch. It undoes what other runs have changed, and with `undoesOwn` what this one has. */
  private list(undoesOwn: boolean): void {
    for (const root of this.roots.keys()) {
      const other = watches.get(root);
      if (other !== this) other?.release();
      watches.set(root, this);
    }
    const names = new Map(this.roots);
    [this.watched, this.bytes, this.isStale] = [[], 0, false];
    // The loop also visits the objects that it adds.
    for (const [object, name] of names) {
      this.isWhole = this.watched.length < MOST_OBJECTS && this.bytes < MOST_BYTES;
      if (!this.isWhole) break;
      const change = this.isResumed ? undefined : changes.get(object);
      if (change !== undefined && (undoesOwn || change.author !== this)) this.undo(change);
      const contents = (byteLengthOf(object) ?? 0) > MOST_BYTES ? undefined : contentsOf(object);
      if (contents === undefined) continue;
      this.watched.push({ object, name, contents });
      this.bytes += contents.snapshot.bytes;
      for (const inner of dataIn(object, contents)) if (!names.has(inner)) names.set(inner, name);
    }
  }

  /** Another simulation is about to use the same parameters. */
  private release(): void {
    this.check();
    this.isStale = true;
  }

  private undo({ object, name, contents, author, isWhole, after }: Change): void {
    if (author !== this && isEmpty(object, contents)) collections.add(object);
    // What the user has changed since is the new value.
    const stays = after === undefined || !holds(object, after) || (author !== this && collections.has(object));
    if (!stays && (!isWhole || attempt(() => contents.snapshot.restore()) === undefined)) {
      throw new ModelError(`An earlier run has changed ${name}, and that cannot be undone. Build the model anew`);
    }
    changes.delete(object);
    if (stays || author === this) return;
    author.warn(`Another simulation has put back ${name}, which this one had changed. Give each a value of its own`);
  }
}

function objectParameters(root: Composition): Map<object, string> {
  const found = new Map<object, string>();
  const add = (definition: Atomic, params: Params): void => {
    for (const key in params) {
      const value = params[key];
      if (found.size > MOST_OBJECTS || !isData(value) || found.has(value)) continue;
      found.set(value, `the parameter ${show(key)} of ${show(definition.name)}`);
    }
  };
  for (const definition of definitionsIn(root)) {
    if (definition instanceof Atomic) add(definition, definition.defaults);
    else for (const { part, params } of definition.batches) if (part instanceof Atomic) add(part, params);
  }
  return found;
}
