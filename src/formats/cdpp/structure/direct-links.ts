// DEVS couples no model to itself, and no input to an output. A relay would make such a message one step late, so those links
// are moved to the level at which they join two different models.
import { SourceError } from '../text/source.js';
import type { End, Link } from './links.js';
import type { CoupledGroup, Outline } from './outline.js';

const MOST_NEW_LINKS = 100_000;

type Linked = Exclude<Outline, { kind: 'instance' }>;

export function withDirectLinks(top: CoupledGroup): CoupledGroup {
  return lowerLoops(raisePassThroughs(top)) as CoupledGroup;
}

/** A component's links from an input to an output become links of its parent. */
function raisePassThroughs(group: CoupledGroup): CoupledGroup {
  let { links } = group;
  const components = group.components.map((given): Outline => {
    if (given.kind === 'instance') return given;
    const inner = given.kind === 'coupled' ? raisePassThroughs(given) : given;
    const isPassThrough = ([from, to]: Link): boolean =>
      isOwn(inner, from, inner.inputs) && isOwn(inner, to, inner.outputs);
    for (const [input, output] of inner.links.filter(isPassThrough)) {
      const [into, outOf] = [input, output].map(
        ({ port }) =>
          (end: End) =>
            end.model === inner.name && end.port === port,
      );
      links = [...links, ...join(links, into, outOf)];
    }
    return { ...inner, links: inner.links.filter((link) => !isPassThrough(link)) };
  });
  return { ...group, components, links };
}

/** A link from a component to itself becomes links inside it. */
function lowerLoops(outline: Outline): Outline {
  if (outline.kind !== 'coupled') return outline;
  const lowered = new Set<Link>();
  const components = outline.components.map((inner) => {
    if (inner.kind === 'instance') return inner;
    const loops = outline.links.filter(
      ([from, to]) =>
        [from, to].every(({ model, cell }) => model === inner.name && cell === undefined) &&
        inner.outputs.includes(from.port) &&
        inner.inputs.includes(to.port),
    );
    for (const loop of loops) lowered.add(loop);
    const added = loops.flatMap(([output, input]) =>
      join(
        inner.links,
        (end) => isOwn(inner, end, [output.port]),
        (end) => isOwn(inner, end, [input.port]),
      ),
    );
    return lowerLoops({ ...inner, links: [...inner.links, ...added] });
  });
  return { ...outline, components, links: outline.links.filter((link) => !lowered.has(link)) };
}

/** From whatever leads to one port, to whatever another leads to. */
function join(links: readonly Link[], isFirst: (target: End) => boolean, isSecond: (source: End) => boolean): Link[] {
  const [before, after] = [links.filter(([, to]) => isFirst(to)), links.filter(([from]) => isSecond(from))];
  if (before.length * after.length > MOST_NEW_LINKS) {
    throw new SourceError(
      before[0][1].place,
      `over ${MOST_NEW_LINKS} paths lead through this port, which is the limit`,
    );
  }
  return before.flatMap(([from]) => after.map(([, to]): Link => [from, to]));
}

function isOwn({ name }: Linked, { model, cell, port }: End, ports: readonly string[]): boolean {
  return cell === undefined && (model ?? name) === name && ports.includes(port);
}
