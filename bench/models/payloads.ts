// For the figures on copying: nodes in a ring, with an object of some numbers in their messages or in their states.
import { atomic, coupled, field, KEEP_SCHEDULE, port, type Definition } from 'warpdevs';

export const params = { attributes: 4, place: 'message' };

const NODES = 64;

export default function payloads({ attributes, place }: typeof params): Definition {
  const create = (): Record<string, number> => ({
    ...Object.fromEntries(Array.from({ length: attributes }, (_, index) => [`a${index}`, index])),
  });
  const message = create();
  const Node = atomic({
    name: 'Node',
    inputs: { in: port<typeof message>() },
    outputs: { out: port<typeof message>() },
    state: { gap: 1, heard: 0, rng: field.random(), data: field.value(() => (place === 'state' ? create() : null)) },
    timeAdvance: (s) => s.gap,
    output(s, out) {
      if (s.data === null) out.out(message);
    },
    internal(s) {
      s.gap = s.rng.uniform(0.5, 1.5);
      if (s.data !== null) s.data.a0++;
    },
    external(s, inputs) {
      s.heard += inputs.in.at(0).a0 + 1;
      return KEEP_SCHEDULE;
    },
  });
  return coupled('Payloads', {}, (root) => {
    const nodes = Array.from({ length: NODES }, (_, index) => root.add(`node${index}`, Node));
    nodes.forEach((node, index) => root.connect(node.out.out, nodes[(index + 1) % NODES].in.in));
  });
}
