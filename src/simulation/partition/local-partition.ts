import type { Definition } from '../../core/modelling/definition.js';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import type { ModelNode } from '../../core/structure/model-node.js';
import { KernelStates } from '../api/states.js';
import type { Origin } from '../checkpoints/identity.js';
import type { Settings } from '../options/types.js';
import { Partition } from './partition.js';

/** A site with all the workers, on the calling thread. */
export abstract class LocalPartition<Options extends object> extends Partition {
  constructor(
    model: Definition,
    protected options: Options,
    private readonly settingsOf: (options: Options) => readonly Settings[],
    origin: Origin | undefined,
  ) {
    const settings = settingsOf(options);
    super(new Hierarchy(model), settings, origin);
  }

  get resolution(): number | undefined {
    return this.settings[0].resolution;
  }

  get root(): ModelNode {
    return this.kernels[0].network.root;
  }

  /** For the next start. If they are wrong, nothing changes. */
  changeOptions(changes: object): void {
    const options = { ...this.options, ...changes };
    const settings = this.settingsOf(options);
    this.checkSettings(settings[0]);
    [this.options, this.settings] = [options, settings];
  }

  /** For a run that is over, so that the next replication finds them as this one did. */
  restoreParameters(): void {
    this.parameters.undoOwnChanges();
  }

  states(time: number): KernelStates {
    const { kernels } = this;
    const kernelOf = (model: number): (typeof kernels)[0] =>
      (kernels.length > 1 && kernels.find((kernel) => kernel.owns(model))) || kernels[0];
    return new KernelStates(kernels[0].network, time, kernelOf);
  }

  /** Throws if they do not go with the model. */
  protected abstract checkSettings(settings: Settings): void;
}
