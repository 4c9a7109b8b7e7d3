// An object that is a parameter is shared with the model, not copied, so a model can change it by mistake. The run then
// warns, and the object is put back before another run starts from it. What the user changes between two calls must
// stay, so the objects are compared before and after the model's functions have run.
import { definitionsIn } from '../checkpoints/catalogue.js';
import { attempt } from '../kernel/history/value-comparison.js';
import type { Warning } from '../kernel/warnings.js';
import { Atomic } from '../model/atomic.js';
import type { Composition } from '../model/composition.js';
import { isSameHead } from '../model/copying/equality.js';
import { ModelError, show } from '../model/errors.js';
import type { Params } from '../model/port-list.js';
import { byteLengthOf, contentsOf, dataIn, isData, type Contents } from './parameter-objects.js';

// Larger parameters are watched only in part.
const MOST_OBJECTS = 20_000;
const MOST_BYTES = 32 << 20;
/** After so many calls, a program that makes many short ones is watched only in a sample of them. */
const FULLY_WATCHED_CALLS = 16;
/** What a call and a transition each earn towards the next look, in bytes of a snapshot. */
const BYTES_PER_CALL = 16;
const BYTES_PER_TRANSITION = 4;

interface Watched extends Contents {
  readonly object: object;
  /** Such as `the parameter "stock" of "Shelf"`. */
  readonly name: string;
}

interface Change {
  readonly before: Watched;
  readonly author: ParameterWatch;
  after: readonly unknown[];
}

/** By object. Simulations may share their parameters without sharing anything else. */
const changes = new WeakMap<object, Change>();

/** For a caller that has put the object back itself. What it holds afterwards must not be taken for the old change. */
export function forgetChange(object: object): void {
  changes.delete(object);
}

export class ParameterWatch {
  private readonly roots: ReadonlyMap<object, string>;
  /** While the model's functions may run. */
  private watched: Watched[] | undefined = undefined;
  private isPartial = false;
  private bytes = 0;
  private calls = 0;
  private transitions = 0;
  private earnedBytes = 0;
  /** A parameter that its model has changed. */
  private changed: string | undefined = undefined;
  /** One that another simulation has put back since. */
  private lost: string | undefined = undefined;
  /** A run that goes on from a checkpoint takes the parameters as they are. */
  private isResumed = false;

  constructor(root: Composition) {
    this.roots = objectParameters(root);
  }

  /** Before the models get their first states. */
  restart(isResumed: boolean): void {
    this.close();
    [this.isResumed, this.calls, this.changed, this.lost] = [isResumed, 0, undefined, undefined];
    this.watched = this.takeSnapshots(true);
  }

  /** Before the run goes on. `transitions` are those of its kernels so far. */
  open(transitions: number): void {
    if (this.lost !== undefined) {
      throw new ModelError(
        `This run has changed ${this.lost}, and another simulation has used it since. Give each a value of its own`,
      );
    }
    this.earnedBytes += BYTES_PER_CALL + BYTES_PER_TRANSITION * Math.max(0, transitions - this.transitions);
    this.transitions = transitions;
    if (this.watched !== undefined || this.roots.size === 0) return;
    if (++this.calls > FULLY_WATCHED_CALLS && this.changed === undefined && this.earnedBytes < this.bytes) return;
    this.earnedBytes = 0;
    this.watched = this.takeSnapshots(false);
  }

  /** Before the user may act again. */
  close(): Warning[] {
    const names = new Set<string>();
    for (const before of this.watched ?? []) {
      const after = itemsOf(before.object);
      if (areSame(before.items, after)) continue;
      changes.set(before.object, { before, author: this, ...changes.get(before.object), after });
      names.add((this.changed = before.name));
    }
    this.watched = undefined;
    return Array.from(names, (name) => ({
      topic: name,
      text:
        `The model has changed ${name}, which is read-only. Workers and checkpoints do not share that change, and it ` +
        'is undone before the next run. Give the state a copy of it, made with structuredClone() or slice()',
    }));
  }

  /** On the way, it undoes what other runs have changed, and with `isFresh` what this one has. */
  private takeSnapshots(isFresh: boolean): Watched[] {
    const names = new Map(this.roots);
    const watched: Watched[] = [];
    this.bytes = 0;
    // The loop also visits those that it adds.
    for (const [object, name] of names) {
      if ((this.isPartial = watched.length >= MOST_OBJECTS || this.bytes >= MOST_BYTES)) break;
      const change = this.isResumed ? undefined : changes.get(object);
      if (change !== undefined && (isFresh || change.author !== this)) this.undo(change);
      const contents = (byteLengthOf(object) ?? 0) > MOST_BYTES ? undefined : contentsOf(object);
      if (contents === undefined) continue;
      watched.push({ object, name, ...contents });
      this.bytes += contents.snapshot.bytes;
      for (const inner of dataIn(object, contents)) if (!names.has(inner)) names.set(inner, name);
    }
    return watched;
  }

  private undo({ before, author, after }: Change): void {
    const { object, name, snapshot } = before;
    // What the user has changed since is the new value.
    const isUntouched = areSame(after, itemsOf(object));
    if (isUntouched && (author.isPartial || attempt(() => snapshot.restore()) === undefined)) {
      throw new ModelError(`An earlier run has changed ${name}, and that cannot be undone. Build the model anew`);
    }
    changes.delete(object);
    if (isUntouched && author !== this) author.lost = name;
  }
}

function objectParameters(root: Composition): Map<object, string> {
  const found = new Map<object, string>();
  const add = (definition: Atomic, params: Params): void => {
    for (const key in params) {
      const value = params[key];
      if (!isData(value) || found.has(value) || found.size > MOST_OBJECTS) continue;
      found.set(value, `the parameter ${show(key)} of ${show(definition.name)}`);
    }
  };
  for (const definition of definitionsIn(root)) {
    if (definition instanceof Atomic) add(definition, definition.defaults);
    else for (const { part, params } of definition.batches) if (part instanceof Atomic) add(part, params);
  }
  return found;
}

function itemsOf(object: object): readonly unknown[] {
  return contentsOf(object)?.items ?? [];
}

function areSame(first: readonly unknown[], second: readonly unknown[]): boolean {
  const isSame = (item: unknown, at: number): boolean =>
    Object.is(item, second[at]) || (item instanceof Uint8Array && isSameHead(item, second[at] ?? []));
  return first.length === second.length && first.every(isSame);
}
