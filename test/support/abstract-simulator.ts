// Parallel DEVS as the textbook has it: a tree of plain objects, searched and routed through in every step.
import { KEEP_SCHEDULE } from 'warpdevs';
import { behaviourOf, couplingsOf, PORTS } from '../fixtures/random-network.js';

export function simulateAbstractly({ kinds, root }, until) {
  const atomics = [];
  const transitions = { internal: 0, external: 0, confluent: 0 };
  let messages = 0;

  function create(description, parent, position, path) {
    const node = { parent, position, path };
    if (description.parts !== undefined) {
      node.couplings = couplingsOf(description);
      node.children = description.parts.map((part, index) => create(part, node, index, [...path, `m${index}`]));
      return node;
    }
    node.behaviour = behaviourOf(kinds[description.kind % kinds.length]);
    node.s = { salt: description.salt, time: 0, hash: 0, zeros: 0, delay: 0 };
    node.behaviour.init(node.s);
    Object.assign(node, { last: 0, next: node.behaviour.timeAdvance(node.s), bags: { a: [], b: [] } });
    atomics.push(node);
    return node;
  }

  function route(model, from, fromPort, message) {
    for (const coupling of model?.couplings ?? []) {
      if (coupling.from !== from || coupling.fromPort !== fromPort) continue;
      const copy = structuredClone(message);
      const passed = coupling.transfer === undefined ? copy : coupling.transfer(copy);
      const child = model.children[coupling.to];
      if (child === undefined) route(model.parent, model.position, coupling.toPort, passed);
      else if (child.children !== undefined) route(child, -1, coupling.toPort, passed);
      else child.bags[coupling.toPort].push(passed);
    }
  }

  /** Returns whether the schedule is kept. */
  function change({ behaviour, s, bags, last }, isDue, hasInput) {
    if (!hasInput) return void behaviour.internal(s);
    if (!isDue) return behaviour.external(s, bags, s.time - last) === KEEP_SCHEDULE;
    if (behaviour.confluent !== undefined) return void behaviour.confluent(s, bags, s.time - last);
    behaviour.internal(s);
    behaviour.external(s, bags, 0);
  }

  create(root, undefined, -1, []);
  for (let now; (now = Math.min(...atomics.map(({ next }) => next))) <= until;) {
    for (const node of atomics) {
      node.s.time = now;
      const senders = PORTS.map((name) => [name, (message) => route(node.parent, node.position, name, message)]);
      if (node.next === now) node.behaviour.output(node.s, Object.fromEntries(senders));
    }
    for (const node of atomics) {
      const received = node.bags.a.length + node.bags.b.length;
      const isDue = node.next === now;
      if (!isDue && received === 0) continue;
      if (!change(node, isDue, received > 0)) node.next = now + node.behaviour.timeAdvance(node.s);
      transitions[received === 0 ? 'internal' : isDue ? 'confluent' : 'external']++;
      messages += received;
      Object.assign(node, { last: now, bags: { a: [], b: [] } });
    }
  }
  const states = atomics.map(({ path, s: { hash, zeros, delay } }) => [path.join('.'), { hash, zeros, delay }]);
  return { transitions, messages, states };
}
