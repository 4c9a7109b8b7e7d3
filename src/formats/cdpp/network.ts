import { show } from '../../core/errors.js';
import { CompositionBuilder } from '../../core/modelling/composition/builder.js';
import type { Endpoint, PortHolder } from '../../core/modelling/composition/endpoints.js';
import { emptyComposition } from '../../core/modelling/coupled.js';
import { Coupled } from '../../core/modelling/definition.js';
import { hint } from '../../core/names.js';
import { scriptOf } from '../../library/script.js';
import { isBuiltIn } from './atomics/built-in.js';
import { withClassAdvice } from './atomics/classes.js';
import { Outputs, OUTPUTS_NAME } from './atomics/implicit-models.js';
import { buildSpace, portsNamed } from './space.js';
import type { Event } from './structure/data-files.js';
import { findPort, Wiring, type End } from './structure/links.js';
import { componentName, type CoupledGroup } from './structure/outline.js';
import type { Problems } from './text/problems.js';
import { SourceError } from './text/source.js';

/** The start of the name of the model that sends the external events of one input. */
export const EVENTS_PREFIX = 'events to ';

/**
 * Builds the coupled model of a group, and everything inside it. Only the top model is given `events`, by input port.
 * It gets extra components that send those events and record its outputs, so both are part of the simulation's state.
 */
export function buildCoupled(
  group: CoupledGroup,
  hasTuples: boolean,
  problems: Problems,
  events?: ReadonlyMap<string, readonly Event[]>,
): Coupled {
  const composition = emptyComposition(group.name, {
    inputs: portsNamed(group.inputs, hasTuples),
    outputs: portsNamed(group.outputs, hasTuples),
  });
  const builder = new CompositionBuilder(composition);
  const holders = new Map<string, PortHolder | undefined>();
  for (const inner of group.components) {
    const holder = problems.attempt(inner.place, () => {
      const part =
        inner.kind === 'instance'
          ? inner.definition
          : inner.kind === 'space'
            ? buildSpace(inner, hasTuples, problems)
            : buildCoupled(inner, hasTuples, problems);
      return builder.add(
        componentName(inner.name),
        part instanceof Coupled ? part.composition : part,
        inner.kind === 'instance' ? inner.params : undefined,
      );
    });
    holders.set(inner.name, holder);
  }
  const scripts = new Map(
    [...(events ?? [])].map(([port, list]) => [
      port,
      builder.add(componentName(EVENTS_PREFIX + port), scriptOf(), { events: list }),
    ]),
  );
  const outputRecorder =
    events !== undefined && group.outputs.length > 0 ? builder.add(OUTPUTS_NAME, Outputs, undefined) : undefined;
  const endpointOf = (end: End, isSource: boolean): Endpoint | undefined => {
    const { model, place } = end;
    if (end.cell !== undefined) {
      throw new SourceError(place, "a link to a cell belongs in the group of the cell's space");
    }
    if (model === undefined || model === group.name) return findPort(builder.itself, isSource, end);
    if (!holders.has(model)) {
      throw new SourceError(place, `[${group.name}] has no component ${show(model)}. ${hint(model, holders.keys())}`);
    }
    const holder = holders.get(model);
    if (holder === undefined) return undefined;
    const { part } = holder.batch;
    const find = (): Endpoint => findPort(holder, !isSource, end);
    return isBuiltIn(part) ? withClassAdvice(part.name.toLowerCase(), find) : find();
  };
  const wiring = new Wiring(builder);
  group.links.forEach(([start, end]) =>
    problems.attempt(start.place, () => {
      const from = endpointOf(start, true);
      const to = endpointOf(end, false);
      if (from === undefined || to === undefined) return;
      const target = wiring.link([start, end], from, to);
      const script = from.isInput ? scripts.get(start.port) : undefined;
      if (script !== undefined) builder.connect(script.portNamed(false, 'message'), target, undefined);
      if (outputRecorder === undefined || to.isInput) return;
      const sender = target === to ? from : target.holder.portNamed(false, 'out');
      builder.connect(sender, outputRecorder.portNamed(true, 'output'), (value: unknown) => [end.port, value]);
    }),
  );
  builder.close();
  return new Coupled(composition);
}
