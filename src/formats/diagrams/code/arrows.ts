// Writes the DEVS functions of an atomic diagram: its time advance, output and transition functions. Each one selects
// by the present phase, and then takes the first arrow from that phase whose guard holds. The external function first
// tries the arrows without a port, which take all the input at once. If none applies, it takes an arrow for each
// message, port by port. Input that no arrow takes leaves the pending internal event where it is.
import type { Findings } from '../checks/findings.js';
import type { AtomicDiagram, Transition } from '../document.js';
import { block, lines, member, quoted } from '../language/spelling.js';
import { loop } from '../language/statements.js';
import { groupBy, usableArrows, phaseKind, portOf } from '../phases.js';
import { parameters, type Module } from './module.js';

/** The parameters and the body of a generated function. */
export interface FunctionSource {
  readonly params: readonly string[];
  readonly body: string;
}

const INPUT_PARAMS = ['s', 'inputs', 'elapsed'];

/**
 * Writes the functions of one diagram. Each public method returns undefined if the model does not need that function.
 */
export class ArrowWriter {
  private readonly arrows: readonly Transition[];
  private readonly phaseNames: ReadonlyMap<string, string>;
  /** The names that the function being written has used so far. */
  private needs = new Set<string>();

  constructor(
    private readonly diagram: AtomicDiagram,
    private readonly findings: Findings,
    private readonly module: Module,
  ) {
    this.arrows = usableArrows(diagram);
    this.phaseNames = new Map(diagram.phases.map(({ id, name }) => [id, quoted(name)]));
  }

  timeAdvance(): FunctionSource | undefined {
    const { phases } = this.diagram;
    return this.functionOf(['s'], () => {
      if (phases.every((phase) => phaseKind(phase) === 'passive')) return '';
      const times = [...groupBy(phases, (phase) => this.text(phase, 'timeAdvance'))];
      if (times.length === 1) return `return ${times[0][0]};`;
      this.needs.add('s');
      const cases = times.map(([time, own]) =>
        lines(...own.map(({ name }) => `case ${quoted(name)}:`), `return ${time};`),
      );
      return `switch (s.phase) ${block(lines(...cases))}`;
    });
  }

  /** The output function tests the same guards on the same state as `internal`, so the two choose the same arrow. */
  output(): FunctionSource | undefined {
    return this.functionOf(['s', 'out'], () =>
      this.choice(this.ofKind('internal'), (arrow) => this.text(arrow, 'output')),
    );
  }

  internal(): FunctionSource | undefined {
    return this.functionOf(['s'], () => this.choice(this.ofKind('internal'), (arrow) => this.transitionBody(arrow)));
  }

  external(): FunctionSource | undefined {
    const arrows = this.ofKind('external');
    if (arrows.length === 0) return undefined;
    const keep = (): string => this.module.use('KEEP_SCHEDULE');
    const byPort = groupBy(arrows, portOf);
    const whole = byPort.get(undefined) ?? [];
    return this.functionOf(INPUT_PARAMS, () => {
      const first = this.choice(whole, (arrow) =>
        lines(this.transitionBody(arrow), keeps(arrow) ? `return ${keep()};` : 'return;'),
      );
      if (this.alwaysTakesOneOf(whole)) return first;
      // Even an empty function is written, since it restarts the time advance, and a missing function would not.
      if (!this.mayKeep(arrows)) {
        return lines(first, this.loops(byPort, false)) || '// Any input starts the phase again.';
      }
      if (arrows.every((arrow) => portOf(arrow) === undefined || keeps(arrow))) {
        return lines(first, this.loops(byPort, false), `return ${keep()};`);
      }
      const last = `return keepsSchedule ? ${keep()} : undefined;`;
      return lines(first, 'let keepsSchedule = true;', this.loops(byPort, true), last);
    });
  }

  /**
   * If no confluent arrow applies, the function calls `internal` and then `external`, which must be declared by those
   * names.
   */
  confluent(internal: FunctionSource | undefined, external: FunctionSource | undefined): FunctionSource | undefined {
    const arrows = this.ofKind('confluent');
    if (arrows.length === 0) return undefined;
    const call = (name: string, callee: FunctionSource | undefined): string => {
      const given = ['s', 'inputs', '0'].slice(0, callee?.params.length ?? 0);
      for (const each of given) this.needs.add(each);
      return callee === undefined ? '' : `${name}(${given.join(', ')});`;
    };
    return this.functionOf(INPUT_PARAMS, () => {
      const first = this.choice(arrows, (arrow) => lines(this.transitionBody(arrow), 'return;'));
      return this.alwaysTakesOneOf(arrows)
        ? first
        : lines(first, call('internal', internal), call('external', external));
    });
  }

  private functionOf(names: readonly string[], write: () => string): FunctionSource | undefined {
    this.needs = new Set();
    const body = write();
    return body === '' ? undefined : { body, params: parameters(names, this.needs) };
  }

  /**
   * Writes a loop over the messages of each port. Once an arrow has been taken, `elapsed` is 0 for the following
   * messages. With `notesRestart`, an arrow that restarts the time advance clears the variable `keepsSchedule`.
   */
  private loops(byPort: ReadonlyMap<string | undefined, readonly Transition[]>, notesRestart: boolean): string {
    const ports = this.diagram.inputs.filter(({ name }) => byPort.has(name));
    const arrowsOf = (port: string): readonly Transition[] => byPort.get(port) ?? [];
    const needsElapsed = (arrow: Transition): boolean =>
      ['guard', 'action'].some((field) => this.findings.codeAt(arrow, field)?.needs.has('elapsed'));
    const lastToNeedElapsed = ports.findLastIndex(({ name }) => arrowsOf(name).some(needsElapsed));
    const loops = ports.map(({ name }, index) => {
      const resetsElapsed = index <= lastToNeedElapsed;
      if (resetsElapsed) this.needs.add('elapsed');
      const body = this.choice(arrowsOf(name), (arrow) =>
        lines(
          this.transitionBody(arrow),
          resetsElapsed && 'elapsed = 0;',
          notesRestart && !keeps(arrow) && 'keepsSchedule = false;',
        ),
      );
      if (body === '') return '';
      this.needs.add('inputs');
      return loop(this.needs.delete('message') ? 'message' : undefined, member('inputs', name), body);
    });
    return lines(...loops);
  }

  /** Whether some input can leave a pending internal event where it is. */
  private mayKeep(arrows: readonly Transition[]): boolean {
    const bySource = groupBy(arrows, ({ from }) => from);
    return this.diagram.phases.some((phase) => {
      const own = bySource.get(phase.id) ?? [];
      const taken = new Set(own.filter((arrow) => !this.isGuarded(arrow)).map(portOf));
      const takesAll = taken.has(undefined) || this.diagram.inputs.every(({ name }) => taken.has(name));
      return phaseKind(phase) !== 'passive' && (!takesAll || own.some(keeps));
    });
  }

  /** Whether every phase has an arrow without a guard among these. A phase has at most one that is usable. */
  private alwaysTakesOneOf(arrows: readonly Transition[]): boolean {
    return arrows.filter((arrow) => !this.isGuarded(arrow)).length === this.phaseNames.size;
  }

  /**
   * Writes code that runs the body of the first arrow that leaves the present phase and whose guard holds. Phases with
   * the same code share a `case`.
   */
  private choice(arrows: readonly Transition[], bodyOf: (arrow: Transition) => string): string {
    const bySource = groupBy(arrows, ({ from }) => from);
    const byChain = groupBy([...bySource.values()], (own) => this.chain(own, bodyOf));
    byChain.delete('');
    const cases = Array.from(byChain, ([chain, groups]) => ({
      chain,
      names: groups.map(([{ from }]) => this.phaseNames.get(from)),
    }));
    if (cases.length === 0 || this.phaseNames.size === 1) return cases[0]?.chain ?? '';
    this.needs.add('s');
    const [{ chain, names }] = cases;
    if (cases.length === 1 && names.length === 1) return `if (s.phase === ${names[0]}) ${block(chain)}`;
    const texts = cases.map(({ chain, names }) => {
      const body = lines(chain, !endsInReturn(chain) && 'break;');
      return lines(...names.map((name) => `case ${name}:`), /^const /m.test(chain) ? block(body) : body);
    });
    return `switch (s.phase) ${block(lines(...texts))}`;
  }

  /** Writes the chain of `if` and `else` for the arrows that leave one phase. */
  private chain(arrows: readonly Transition[], bodyOf: (arrow: Transition) => string): string {
    const bodies = arrows.map(bodyOf);
    const count = bodies.findLastIndex((body) => body !== '') + 1;
    const branches = arrows.slice(0, count).map((arrow, index) => {
      const guard = this.text(arrow, 'guard');
      return guard === '' ? bodies[index] : `if (${guard}) ${block(bodies[index])}`;
    });
    // A branch that returns needs no else.
    if (endsInReturn(bodies[0])) return lines(...branches);
    return branches
      .map((text, index) => (index === 0 || this.isGuarded(arrows[index]) ? text : block(text)))
      .join(' else ');
  }

  /** The action of an arrow, followed by the change of phase. */
  private transitionBody(arrow: Transition): string {
    const action = this.text(arrow, 'action');
    if (arrow.from === arrow.to) return action;
    this.needs.add('s');
    return lines(action, `s.phase = ${this.phaseNames.get(arrow.to)};`);
  }

  private isGuarded(arrow: Transition): boolean {
    return this.findings.codeAt(arrow, 'guard') !== undefined;
  }

  private text(element: { readonly id: string }, field: string): string {
    return this.module.text(this.findings.codeAt(element, field), this.needs);
  }

  private ofKind(wanted: Transition['kind']): Transition[] {
    return this.arrows.filter(({ kind }) => kind === wanted);
  }
}

function keeps(arrow: Transition): boolean {
  return arrow.kind === 'external' && arrow.keepSchedule === true;
}

function endsInReturn(code: string): boolean {
  return /(^|\n)return( KEEP_SCHEDULE)?;$/.test(code);
}
