// Builds a Cell-DEVS space from its CD++ group, on the same cell engine that `warpdevs/cells` uses.
import { assembleSpace } from '../../cells/assembly.js';
import { cellKind } from '../../cells/cell-kind.js';
import type { CellPlan, CellValue, Rule } from '../../cells/plan.js';
import type { PortHolder } from '../../core/modelling/composition/endpoints.js';
import { cellAt } from '../../core/modelling/composition/lattice.js';
import type { Coupled } from '../../core/modelling/definition.js';
import { field, type Fields } from '../../core/modelling/fields.js';
import { port, type Port } from '../../core/modelling/ports.js';
import { checkRules } from './rules/checks.js';
import { alwaysMatches, compileGroup, type RuleGroup, type Surroundings } from './rules/compile.js';
import { TOLERANCE } from './rules/functions.js';
import type { Runner } from './rules/runtime.js';
import { partsOf, type Expression } from './rules/syntax.js';
import type { CellGroup } from './structure/cell-group.js';
import { findPort, Wiring, type End } from './structure/links.js';
import type { Problems } from './text/problems.js';

/** The groups of rules that a space names, each one once. */
export function groupsOf({ localRules, portRules }: CellGroup): RuleGroup[] {
  return [...new Set([...localRules, ...portRules.values()])];
}

/**
 * Finds the subexpressions of one kind. Rules that never run are included, so the cells' fields do not depend on which
 * run.
 */
function partsIn(groups: readonly RuleGroup[], kind: Expression['kind']): Expression[] {
  return groups.flatMap(({ rules }) => partsOf(rules, kind));
}

/**
 * Whether any value in the space can be a tuple. If none can in the whole model, values are stored as plain numbers.
 */
export function usesTuples(space: CellGroup): boolean {
  const variables = [space.firstVariables, ...space.variablesByCell.values()];
  return (
    space.firstValues.hasTuples ||
    variables.some((list) => list.some(Array.isArray)) ||
    partsIn(groupsOf(space), 'tuple').length > 0
  );
}

/** Declares ports for CD++ values. A tuple is never changed, so it needs no copying. */
export function portsNamed(names: readonly string[], hasTuples: boolean): Record<string, Port> {
  const declared = hasTuples ? port({ copy: 'none' }) : port.number();
  return Object.fromEntries(names.map((name) => [name, declared]));
}

/** Checks and compiles the rules of a space, and builds the coupled model of its cells. */
export function buildSpace(space: CellGroup, hasTuples: boolean, problems: Problems): Coupled {
  const { name, channels, links } = space;
  // A cell's output for the neighbour port `x` is named `out_x`, but a link may just say `x`.
  const outputOf = (end: End): End =>
    channels.includes(end.port) && end.port !== 'out' ? { ...end, port: `out_${end.port}` } : end;
  const linked = (ends: readonly End[]): string[] =>
    [...new Set(ends.flatMap((end) => (end.cell === undefined ? [] : end.port)))].sort();
  const sent = new Set(partsIn(groupsOf(space), 'send').map((call) => call.name));
  const sources = links.map(([from]) => (from.cell === undefined || sent.has(from.port) ? from : outputOf(from)));
  const local = new Set(space.localRules);
  const surroundings: Surroundings = {
    space: name,
    hasTuples,
    dimensions: space.shape.length,
    isWrapped: space.isWrapped,
    variables: space.variables,
    allowsAnyOffset: true,
    channels: ['', ...channels],
    inputs: linked(links.map(([, to]) => to)),
    outputs: linked(sources),
    trigger: { value: NaN },
    senders: new Set(
      sources.flatMap(({ cell, port }) => (cell === undefined ? [] : `${cellAt(cell, space.shape)} ${port}`)),
    ),
    offsets: new Map(space.offsets.map((offset, index) => [offset.join(), index])),
  };
  for (const group of groupsOf(space)) checkRules(group, local.has(group), surroundings, problems);
  const ports = { inputs: portsNamed(space.inputs, hasTuples), outputs: portsNamed(space.outputs, hasTuples) };
  return assembleSpace(name, cellKind(planOf(space, surroundings, sent, problems)), ports, (builder, holderAt) => {
    const holderOf = ({ cell }: End): PortHolder => (cell && holderAt(cell)) ?? builder.itself;
    const wiring = new Wiring(builder);
    links.forEach(([, to], index) =>
      problems.attempt(to.place, () => {
        const from = findPort(holderOf(sources[index]), sources[index].cell === undefined, sources[index]);
        wiring.link([sources[index], to], from, findPort(holderOf(to), to.cell !== undefined, to));
      }),
    );
  });
}

/** Describes the cells to the cell engine: their fields, ports, first values and rules. */
function planOf(
  space: CellGroup,
  surroundings: Surroundings,
  sent: ReadonlySet<string>,
  problems: Problems,
): CellPlan<Runner> {
  const { name, shape, offsets, isWrapped, isInertial, channels, variables, firstValues, zones } = space;
  const { hasTuples, inputs, outputs, trigger } = surroundings;
  const groups = groupsOf(space);
  const compiled = new Map(
    groups.map((group) => [
      group,
      problems.attempt(group.place, () => compileGroup(group, surroundings)) as Rule<Runner>,
    ]),
  );
  const values = [
    { field: 'value', output: 'out' },
    ...channels.map((channel) => ({ field: `~${channel}`, output: `out_${channel}` })),
  ];
  const fieldFrom = (first: CellValue): Fields[string] =>
    hasTuples ? field.value(() => first, { copy: 'assign' }) : (first as number);
  const read = new Set(partsIn(groups, 'portvalue').map((call) => call.name));
  const remembered = inputs.filter((input) => read.has(input));
  return {
    name,
    shape,
    offsets,
    isWrapped,
    isInertial,
    values,
    hasTuples,
    zones,
    quantum: TOLERANCE,
    skipsPending: space.skipsPending,
    inputs: portsNamed(inputs, hasTuples),
    outputs: portsNamed(
      outputs.filter((output) => sent.has(output) || !values.some((value) => value.output === output)),
      hasTuples,
    ),
    state: {
      ...Object.fromEntries(
        variables.map((variable, index) => [`$${variable}`, fieldFrom(space.firstVariables[index])]),
      ),
      ...Object.fromEntries(remembered.map((input) => [`input ${input}`, fieldFrom(NaN)])),
      ...(partsIn(groups, 'draw').length > 0 && { random: field.random() }),
      ...(!groups.every(alwaysMatches) && { unmatchedAt: Infinity }),
    },
    createContext: (runner) => runner,
    init({ proposed, cell, s }) {
      for (let value = 0; value < proposed.length; value++) proposed[value] = firstValues.at(cell);
      if (variables.length > 0) {
        space.variablesByCell.get(cell)?.forEach((value, index) => (s[`$${variables[index]}`] = value));
      }
    },
    rules: space.localRules.map((group) => compiled.get(group) as Rule<Runner>),
    onInput(runner, bags) {
      for (const input of remembered) if (bags[input].length > 0) runner.s[`input ${input}`] = bags[input].at(-1);
      const input = inputs.find((each) => bags[each].length > 0) as string;
      const group = space.portRules.get(`${runner.cell} ${input}`);
      trigger.value = bags[input].at(-1) as CellValue;
      if (group !== undefined) return compiled.get(group)?.(runner);
      // A port without rules of its own makes the input the cell's next value, after the default delay.
      runner.proposed[0] = trigger.value;
      runner.proposals = 1;
      return space.defaultDelayMs;
    },
  };
}
