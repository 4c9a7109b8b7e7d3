import { show } from '../../../core/errors.js';
import type { CompositionBuilder } from '../../../core/modelling/composition/builder.js';
import type { Endpoint, PortHolder } from '../../../core/modelling/composition/endpoints.js';
import { hint } from '../../../core/names.js';
import { addIfNew } from '../../sets.js';
import { Relay } from '../atomics/implicit-models.js';
import type { Group } from '../text/groups.js';
import type { Problems } from '../text/problems.js';
import type { Scanner } from '../text/scanner.js';
import { SourceError, type Place } from '../text/source.js';

/** One end of a link, written `port`, `port@model` or `port@space(i,j)`. */
export interface End {
  readonly port: string;
  readonly model?: string;
  readonly cell?: readonly number[];
  readonly place: Place;
}

/** CD++'s word for a coupling. */
export type Link = readonly [from: End, to: End];

/** The ports and links that the group of a coupled model or a cell space declares. */
export interface Interface {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly links: readonly Link[];
}

export function readEnd(scanner: Scanner): End {
  const place = scanner.place;
  const port = scanner.expect(/[^\s@(]+/y, 'a port, such as out@queue');
  const model = scanner.take('@') === undefined ? undefined : scanner.expect(/[^\s@(]+/y, "a model's name");
  return {
    port,
    model,
    place,
    cell: model !== undefined && scanner.peek('(') !== undefined ? scanner.coordinates() : undefined,
  };
}

export function readInterface(group: Group, problems: Problems): Interface {
  const listed = group.all('link', (scanner) => ({
    place: scanner.place,
    link: [readEnd(scanner), readEnd(scanner)] as const,
  }));
  const links = problems.withoutRepeats(
    listed,
    ({ link }) => JSON.stringify(link.map(({ port, model, cell }) => [port, model, cell])),
    () => 'this link',
  );
  return {
    inputs: group.names('in', 'input'),
    outputs: group.names('out', 'output'),
    links: links.map(({ link }) => link),
  };
}

/** Finds the port that a link names, in any letter case, since a class in TypeScript may have capitals in its ports. */
export function findPort(holder: PortHolder, isInput: boolean, { port, place }: End): Endpoint {
  const { part } = holder.batch;
  const names = (isInput ? part.inputs : part.outputs).entries
    .filter(({ isArray }) => !isArray)
    .map(({ name }) => name);
  const name = names.includes(port) ? port : names.find((each) => each.toLowerCase() === port);
  if (name !== undefined) return holder.portNamed(isInput, name) as Endpoint;
  throw new SourceError(
    place,
    `${show(holder.name)} has no ${isInput ? 'input' : 'output'} ${show(port)}. ${hint(port, names)}`,
  );
}

/** Makes the couplings inside one coupled model. */
export class Wiring {
  private readonly made = new Set<string>();
  private relays = 0;

  constructor(private readonly builder: CompositionBuilder) {}

  /**
   * Couples two ports. A model cannot be coupled to itself, and two ports cannot be coupled twice, so in those cases a
   * relay is put between them. Returns the port that `from` is coupled to, which is `to` or the relay's input.
   */
  link([start, end]: Link, from: Endpoint, to: Endpoint): Endpoint {
    const { builder, made } = this;
    const key = JSON.stringify([from.holder.position, start.port, to.holder.position, end.port]);
    let target = to;
    if (!addIfNew(made, key) || from.holder.position === to.holder.position) {
      const relay = builder.add(`relay ${this.relays++}`, Relay, undefined);
      builder.connect(relay.portNamed(false, 'out'), to, undefined);
      target = relay.portNamed(true, 'in') as Endpoint;
    }
    builder.connect(from, target, undefined);
    return target;
  }
}
