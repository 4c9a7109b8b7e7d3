import { range } from '../../../native-free/columns.js';
import { UsageError } from '../../core/errors.js';
import { DynamicKernel } from '../../core/kernel/dynamic/dynamic-kernel.js';
import { DynamicNetwork } from '../../core/kernel/layout/dynamic-network.js';
import { Kernel } from '../../core/kernel/kernel.js';
import { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import type { Definition } from '../../core/modelling/definition.js';
import { DynamicTree } from '../../core/structure/dynamic/dynamic-tree.js';
import type { Origin } from '../checkpoints/identity.js';
import { restoreTree } from '../checkpoints/saved-tree.js';
import { readOptions, type EngineOptions, type Settings } from '../options/types.js';
import { LocalPartition } from './local-partition.js';
import { OneCore } from './one-core.js';
import type { Start } from './partition.js';
import type { Protocol } from './protocol.js';

/** The rollback check keeps only one step, for which a journal always has room. */
const CHECK_HISTORY_BYTES = 1 << 20;

export class OneCorePartition extends LocalPartition<EngineOptions> {
  private fixed: FlatNetwork | undefined = undefined;

  constructor(model: Definition, options: EngineOptions, origin: Origin | undefined) {
    super(model, options, (given) => [readOptions(given)], origin);
    this.checkSettings(this.settings[0]);
  }

  protected checkSettings({ checkRollback, measure }: Settings): void {
    if ((!checkRollback && measure === undefined) || !this.hierarchy.isDynamic) return;
    if (!checkRollback) {
      throw new UsageError('activity is for placing models on workers, which cannot run a structure that changes');
    }
    throw new UsageError('checkRollback is for optimistic workers, which cannot run a structure that changes');
  }

  protected createProtocol(start: Start): Protocol {
    const [settings] = this.settings;
    if (this.hierarchy.isDynamic) return new OneCore(new DynamicKernel(this.liveNetworkFor(start), settings));
    const { copy, stateSaving, checkRollback } = settings;
    const network = (this.fixed ??= new FlatNetwork(this.hierarchy, copy));
    const history = checkRollback ? { stateSaving, memoize: false, limitBytes: CHECK_HISTORY_BYTES } : undefined;
    return new OneCore(
      new Kernel(network, range(0, network.modelCount), {
        ...settings,
        history,
        activityTotals: this.bookFor(start, network),
      }),
    );
  }

  private liveNetworkFor(start: Start): DynamicNetwork {
    if (start === 'inherit') return this.kernels[0].network as DynamicNetwork;
    const { root } = this.hierarchy;
    const saved = start === 'initialize' ? null : start.tree;
    const tree = saved === null ? new DynamicTree(root) : restoreTree(root, saved);
    if (saved === null) tree.fill(tree.root);
    return new DynamicNetwork(tree, this.settings[0].copy);
  }
}
