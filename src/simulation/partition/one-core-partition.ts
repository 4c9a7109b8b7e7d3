import { range } from '../../../native-free/columns.js';
import { UsageError } from '../../core/errors.js';
import { DynamicKernel } from '../../core/kernel/dynamic/dynamic-kernel.js';
import { DynamicNetwork } from '../../core/kernel/layout/dynamic-network.js';
import { Kernel } from '../../core/kernel/kernel.js';
import { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import type { Definition } from '../../core/modelling/definition.js';
import { DynamicTree } from '../../core/structure/dynamic/dynamic-tree.js';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import type { Origin } from '../../core/checkpoints/identity.js';
import { restoreTree } from '../../core/checkpoints/saved-tree.js';
import { checkValues, settingsOf } from '../options/settings.js';
import type { EngineOptions } from '../options/types.js';
import type { Start } from './messages.js';
import { OneCore } from './one-core.js';
import { Partition } from './partition.js';
import type { Protocol } from './protocol.js';

/** The rollback check keeps only one step, for which an undo log always has room. */
const CHECK_HISTORY_BYTES = 1 << 20;

/** The one partition of a `Simulation`. It has a single kernel, and alone can run a structure that changes. */
export class OneCorePartition extends Partition {
  private flat: FlatNetwork | undefined = undefined;

  constructor(
    model: Definition,
    private options: EngineOptions,
    origin: Origin | undefined,
  ) {
    checkValues(options, 'one core');
    super(new Hierarchy(model), [], origin);
    this.changeOptions({});
  }

  /** For the next `start`. If the options are wrong, nothing changes. */
  changeOptions(changes: EngineOptions): void {
    checkValues(changes, 'one core');
    const options = { ...this.options, ...changes };
    if (options.checkRollback === true && this.hierarchy.isDynamic) {
      throw new UsageError('checkRollback is for optimistic workers, which cannot run a structure that changes');
    }
    if (options.activity !== undefined && this.hierarchy.isDynamic) {
      throw new UsageError('activity is for placing models on workers, which cannot run a structure that changes');
    }
    this.options = options;
    this.settings = [settingsOf(options)];
  }

  protected createProtocol(start: Start): Protocol {
    const [settings] = this.settings;
    if (this.hierarchy.isDynamic) return new OneCore(new DynamicKernel(this.dynamicNetworkFor(start), settings));
    const { copy, stateSaving, checkRollback } = settings;
    const network = (this.flat ??= new FlatNetwork(this.hierarchy, copy));
    const history = checkRollback ? { stateSaving, memoize: false, limitBytes: CHECK_HISTORY_BYTES } : undefined;
    const activityTotals = this.activityFor(start, network);
    return new OneCore(new Kernel(network, range(0, network.modelCount), { ...settings, history, activityTotals }));
  }

  private dynamicNetworkFor(start: Start): DynamicNetwork {
    if (start === 'inherit') return this.network as DynamicNetwork;
    const { root } = this.hierarchy;
    const saved = start === 'initialize' ? null : start.tree;
    const tree = saved === null ? new DynamicTree(root) : restoreTree(root, saved);
    if (saved === null) tree.fill(tree.root);
    return new DynamicNetwork(tree, this.settings[0].copy);
  }
}
