import { FUNCTION_NAMES } from '../model/behaviour.js';
import { explained, ModelError } from '../model/errors.js';
import { compileKind, type Binding, type CompiledKind } from './generated/compile.js';
import type { Network } from './network.js';

const NONE = -1;
/** V8 specializes a loop on its columns only when it is entered afresh, so a long list goes through in pieces. */
const PIECE = 512;

/** The dispatcher that is at work on this thread, if any. A simulation may run inside another's transition. */
let active: Dispatcher | undefined;

/** Hands each stretch of the work list to the generated loop of its kind. */
export class Dispatcher {
  private readonly kinds: readonly CompiledKind[];
  private readonly kindOf: Int32Array;
  /** The kind whose loop is running. */
  private current = NONE;

  constructor(
    private readonly network: Network,
    private readonly bindings: readonly Binding[],
    private readonly work: Int32Array,
  ) {
    this.kindOf = network.roster.kindOf;
    this.kinds = network.roster.kinds.map(({ definition }, kind) => compileKind(definition, bindings[kind]));
  }

  initialize(count: number): void {
    for (let at = 0; at < count; ) at = this.enter(at).initialize(at, Math.min(count, at + PIECE));
    this.current = NONE;
  }

  emit(count: number): void {
    for (let at = 0; at < count; ) at = this.enter(at).emit(at, Math.min(count, at + PIECE));
    this.current = NONE;
  }

  transition(count: number): void {
    for (let at = 0; at < count; ) at = this.enter(at).transition(at, Math.min(count, at + PIECE));
    this.current = NONE;
  }

  /** Runs `action`, then puts the cursor of any enclosing simulation back, since the two may share a kind's code. */
  occupy<Result>(action: () => Result): Result {
    const outer = active;
    const restore = outer?.bookmark();
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- a register of who is running, not an alias
    active = this;
    try {
      return action();
    } finally {
      active = outer;
      restore?.();
    }
  }

  /** The error to report if `thrown` came from one of a model's functions. */
  blame(thrown: unknown, time: number): ModelError | undefined {
    if (this.current === NONE) return undefined;
    const [model, calling] = this.kinds[this.current].position();
    const place = { path: this.network.hierarchy.pathOf(model), time, function: FUNCTION_NAMES[calling] };
    return explained(`Model ${JSON.stringify(place.path)} failed in ${place.function} at time ${time}`, thrown, place);
  }

  private enter(at: number): CompiledKind {
    const number = (this.current = this.kindOf[this.work[at]]);
    const kind = this.kinds[number];
    if (kind.binding !== this.bindings[number]) kind.bind(this.bindings[number]);
    return kind;
  }

  private bookmark(): (() => void) | undefined {
    if (this.current === NONE) return undefined;
    const kind = this.kinds[this.current];
    const binding = this.bindings[this.current];
    const position = kind.position();
    return () => {
      if (kind.binding !== binding) kind.bind(binding);
      kind.seek(...position);
    };
  }
}
