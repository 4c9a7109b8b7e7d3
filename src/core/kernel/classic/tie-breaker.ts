// The `select` function of Classic DEVS (Zeigler). Flattening would lose the levels at which it applies, so the
// imminent models are kept as a tree, which has a coupled model exactly while an imminent one is inside it. From the
// root down, each `select` chooses a component. Without one, the component that was added first wins.
import { EntryHeap } from '../../../../native-free/entry-heap.js';
import { LazyMap } from '../../../../native-free/lazy-map.js';
import { show } from '../../errors.js';
import type { Composition } from '../../modelling/composition/composition.js';
import { pathOf, type ModelNode } from '../../structure/model-node.js';
import { ModelFault } from '../faults.js';
import type { Network } from '../layout/network.js';

/** The components of one coupled model that are imminent, or hold an imminent model. */
interface Level {
  readonly byRank: LazyMap<number, ModelNode>;
  /** The keys of `byRank`, lowest first. Removed ranks stay until they reach the top. */
  readonly ranks: EntryHeap;
}

const rankRegister = new Float64Array(1);

/** A set of imminent models, from which one can be selected. */
export class TieBreaker {
  private readonly nodes = new LazyMap<number, ModelNode>();
  private readonly levels = new LazyMap<ModelNode, Level>();

  constructor(private readonly network: Network) {}

  get size(): number {
    return this.nodes.size;
  }

  has(model: number): boolean {
    return this.nodes.has(model);
  }

  models(): number[] {
    return this.nodes.living().map(([model]) => model);
  }

  add(model: number): void {
    if (this.nodes.has(model)) return;
    let node = this.network.nodeOf(model);
    this.nodes.set(model, node);
    for (let isNew = true; isNew && node.parent !== undefined; node = node.parent) {
      const level = this.levels.get(node.parent) ?? {
        byRank: new LazyMap<number, ModelNode>(),
        ranks: new EntryHeap(),
      };
      isNew = level.byRank.size === 0;
      this.levels.set(node.parent, level);
      level.byRank.set(node.rank, node);
      rankRegister[0] = node.rank;
      level.ranks.push(rankRegister, 0);
    }
  }

  remove(model: number): void {
    let node = this.nodes.get(model);
    this.nodes.delete(model);
    for (; node?.parent !== undefined; node = node.parent) {
      const { byRank } = this.levels.get(node.parent) as Level;
      byRank.delete(node.rank);
      if (byRank.size > 0) return;
      this.levels.delete(node.parent);
    }
  }

  clear(): void {
    this.nodes.clear();
    this.levels.clear();
  }

  /** Selects a model. The set must not be empty. */
  winner(): number {
    let node = this.network.root;
    while (node.model < 0) node = this.choose(node, this.levels.get(node) as Level);
    return node.model;
  }

  private choose(coupled: ModelNode, { byRank, ranks }: Level): ModelNode {
    const { select } = coupled.definition as Composition;
    if (select === undefined || byRank.size === 1) {
      while (!byRank.has(ranks.keys[0])) ranks.pop();
      return byRank.get(ranks.keys[0]) as ModelNode;
    }
    const imminent = byRank
      .living()
      .map(([, node]) => node)
      .sort((one, other) => one.rank - other.rank);
    const names = imminent.map(({ name }) => name);
    try {
      const name = select([...names]);
      const chosen = imminent[names.indexOf(name)] as ModelNode | undefined;
      if (chosen !== undefined) return chosen;
      throw new TypeError(
        `it returned ${show(name)}, not one of the imminent ${names.slice(0, 8).map(show).join(', ')}`,
      );
    } catch (error) {
      throw new ModelFault(-1, 'select', error, pathOf(coupled));
    }
  }
}
