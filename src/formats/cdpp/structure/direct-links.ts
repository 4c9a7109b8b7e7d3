// Rewrites the links that CD++ allows and DEVS does not: from a model's input straight to its output, and from a
// component to itself. A relay model could carry such a message, but it would arrive one step late. So each such link
// is moved up or down the hierarchy, to the level at which it joins two different models. A link that has no such level
// stays as it is, and `Wiring` gives it a relay.
import { SourceError } from '../text/source.js';
import type { End, Link } from './links.js';
import type { CoupledGroup, Outline } from './outline.js';

const MOST_NEW_LINKS = 100_000;

type Linked = Exclude<Outline, { kind: 'instance' }>;

/** Returns a copy of the outline with those links rewritten. */
export function withDirectLinks(top: CoupledGroup): CoupledGroup {
  return lowerLoops(raisePassThroughs(top)) as CoupledGroup;
}

/** Replaces each component's links from its input to its output with links in the parent that bypass the component. */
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

/** Replaces each link from a component to itself with links inside that component. */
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

/** Links every source that leads into one port to every target that another port leads to. */
function join(links: readonly Link[], isFirst: (target: End) => boolean, isSecond: (source: End) => boolean): Link[] {
  const before = links.filter(([, to]) => isFirst(to));
  const after = links.filter(([from]) => isSecond(from));
  if (before.length * after.length > MOST_NEW_LINKS) {
    throw new SourceError(
      before[0][1].place,
      `over ${MOST_NEW_LINKS} paths lead through this port, which is the limit`,
    );
  }
  return before.flatMap(([from]) => after.map(([, to]): Link => [from, to]));
}

/** Whether the end of a link is one of these ports of the model itself, and not a port of a component or a cell. */
function isOwn({ name }: Linked, { model, cell, port }: End, ports: readonly string[]): boolean {
  return cell === undefined && (model ?? name) === name && ports.includes(port);
}
