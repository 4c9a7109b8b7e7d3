import { show } from '../../../core/errors.js';
import type { CompositionBuilder } from '../../../core/modelling/composition/builder.js';
import type { Endpoint, PortHolder } from '../../../core/modelling/composition/endpoints.js';
import { hint } from '../../../core/names.js';
import { Relay } from '../atomics/implicit-models.js';
import type { Group } from '../text/groups.js';
import type { Problems } from '../text/problems.js';
import type { Scanner } from '../text/scanner.js';
import { SourceError, type Place } from '../text/source.js';

/** `port`, `port@model` or `port@space(i,j)`. */
export interface End {
  readonly port: string;
  readonly model?: string;
  readonly cell?: readonly number[];
  readonly place: Place;
}

export type Link = readonly [from: End, to: End];

export interface Interface {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly links: readonly Link[];
}

export function readEnd(scanner: Scanner): End {
  const [place, port] = [scanner.place, scanner.expect(/[^\s@(]+/y, 'a port, such as out@queue')];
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

/** In any letter case, since a class may be written in TypeScript. */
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

/** Couples the ports of one model. */
export class Wiring {
  private readonly made = new Set<string>();
  private relays = 0;

  constructor(private readonly builder: CompositionBuilder) {}

  /** Returns the port that takes the messages. DEVS couples no model to itself, and no pair twice, so that may be a relay's. */
  link([start, end]: Link, from: Endpoint, to: Endpoint): Endpoint {
    const { builder, made } = this;
    const key = JSON.stringify([from.holder.position, start.port, to.holder.position, end.port]);
    let target = to;
    if (made.size === made.add(key).size || from.holder.position === to.holder.position) {
      const relay = builder.add(`relay ${this.relays++}`, Relay, undefined);
      builder.connect(relay.portNamed(false, 'out'), to, undefined);
      target = relay.portNamed(true, 'in') as Endpoint;
    }
    builder.connect(from, target, undefined);
    return target;
  }
}
