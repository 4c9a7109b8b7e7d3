import { ModelError, show } from '../../errors.js';
import { Atomic } from '../../modelling/atomic.js';
import { NO_PARAMS, type Composition, type Transfer } from '../../modelling/composition/composition.js';
import { Endpoint, ITSELF } from '../../modelling/composition/endpoints.js';
import { couplingMistake, isComponentName, NO_PARAMETERS, wrongName } from '../../modelling/composition/rules.js';
import { Coupled } from '../../modelling/definition.js';
import { Port } from '../../modelling/ports.js';
import type { Editor } from '../../modelling/restructuring.js';
import { hint, isProbe } from '../../names.js';
import { describePortNode, findPortNode, pathOf } from '../model-node.js';
import { DynamicPortNode, type DynamicNode } from './dynamic-node.js';
import type { DynamicTree } from './dynamic-tree.js';

/** The `Editor` that `onRequest` gets for its coupled model. It refuses each mistake in the call that makes it. */
export class LevelEditor implements Record<keyof Editor, unknown> {
  private isOpen = true;

  constructor(
    private readonly tree: DynamicTree,
    private readonly level: DynamicNode,
    readonly time: number,
    private readonly passOn: (request: unknown) => void,
  ) {}

  get path(): string {
    return pathOf(this.level);
  }

  readonly add = (name: unknown, definition: unknown, overrides?: unknown): object => {
    this.beginChange();
    if (!isComponentName(name)) refuse(wrongName(name));
    if (this.has(name)) refuse(`two components are named ${show(name)}`);
    if (definition instanceof Coupled) {
      if (Object.keys(overrides ?? {}).length > 0) refuse(`cannot add ${show(name)}: ${NO_PARAMETERS}`);
      return portsOf(this.tree.add(this.level, name, definition.composition, NO_PARAMS));
    }
    if (!(definition instanceof Atomic)) {
      refuse(`add() takes a name and an atomic or coupled model, not ${show(definition)}`);
    }
    const params = definition.paramsWith(overrides);
    if (typeof params === 'string') refuse(`cannot add ${show(name)}: ${params}`);
    return portsOf(this.tree.add(this.level, name, definition as Atomic, params));
  };

  readonly connect = (start: unknown, end: unknown, transfer?: unknown): void => {
    this.beginChange();
    const [from, to] = [this.portNodeFor(start), this.portNodeFor(end)];
    const { level } = this;
    const mistake = couplingMistake(
      from.isInput,
      from.owner === level,
      to.isInput,
      to.owner === level,
      from.owner === to.owner,
      transfer,
    );
    if (mistake !== undefined) refuse(`cannot connect ${showPort(from)} to ${showPort(to)}: ${mistake}`);
    if (from.leadsTo(to)) refuse(`${showPort(from)} is connected to ${showPort(to)} twice`);
    from.connect(to, transfer as Transfer | undefined);
  };

  disconnect(start: unknown, end: unknown): void {
    this.beginChange();
    const [from, to] = [this.portNodeFor(start), this.portNodeFor(end)];
    if (!from.leadsTo(to)) refuse(`${showPort(from)} is not connected to ${showPort(to)}`);
    from.disconnect(to);
  }

  remove(name: string): void {
    this.beginChange();
    this.tree.remove(this.childNamed(name));
  }

  addInput(name: unknown, port: unknown): DynamicPortNode {
    return this.addPort(true, name, port);
  }

  addOutput(name: unknown, port: unknown): DynamicPortNode {
    return this.addPort(false, name, port);
  }

  removeInput(name: string): void {
    this.removePort(true, name);
  }

  removeOutput(name: string): void {
    this.removePort(false, name);
  }

  has(name: string): boolean {
    return this.level.child(name) !== undefined;
  }

  names(): string[] {
    return Array.from(this.level.children(), ({ name }) => name);
  }

  component(name: string, definition?: Atomic | Coupled): object {
    const child = this.childNamed(name);
    const expected = definition instanceof Coupled ? definition.composition : (definition ?? child.definition);
    if (child.definition !== expected) {
      refuse(`${show(name)} is an instance of ${show(child.definition.name)}, not of the given ${show(expected.name)}`);
    }
    return portsOf(child);
  }

  source(component: string | null, port: string): unknown {
    return findPortNode(component === null ? this.level : this.childNamed(component), component === null, port);
  }

  target(component: string | null, port: string): unknown {
    return findPortNode(component === null ? this.level : this.childNamed(component), component !== null, port);
  }

  request(request: unknown): void {
    this.beginChange();
    this.passOn(request);
  }

  close(): void {
    this.isOpen = false;
  }

  private addPort(isInput: boolean, name: unknown, port: unknown): DynamicPortNode {
    this.beginChange();
    if (typeof name !== 'string' || !(port instanceof Port)) {
      refuse('a new port needs a name, and port() or port.number()');
    }
    const { level } = this;
    if (level.side(isInput).has(name) || level.portNode(isInput, name) !== undefined) {
      refuse(`two ${isInput ? 'inputs' : 'outputs'} are named ${show(name)}`);
    }
    const portNode = new DynamicPortNode(level, isInput, name, port as Port);
    level.side(isInput).set(name, portNode);
    return portNode;
  }

  private removePort(isInput: boolean, name: string): void {
    this.beginChange();
    for (const portNode of [portsNamed(this.level, isInput, name)].flat()) portNode.disconnectAll();
    this.level.side(isInput).delete(name);
  }

  private childNamed(name: string): DynamicNode {
    return this.level.child(name) ?? refuse(`there is no component ${show(name)}. ${hint(String(name), this.names())}`);
  }

  /** A port from the build function stands for the one with the same names in this instance. */
  private portNodeFor(given: unknown): DynamicPortNode {
    const { level } = this;
    if (given instanceof Endpoint && given.holder.owner === (level.definition as Composition)) {
      const { holder, isInput, label } = given;
      return findPortNode(
        holder.position === ITSELF ? level : this.childNamed(holder.name),
        isInput,
        label,
      ) as DynamicPortNode;
    }
    if (given instanceof Endpoint) {
      refuse(`${given.toString()} belongs in another model, and couplings cannot cross levels`);
    }
    if (!(given instanceof DynamicPortNode)) refuse(`expected a port, such as a.out.x, not ${show(given)}`);
    const { owner, isInput, label } = given;
    if (owner.isRemoved || owner.portNode(isInput, label) !== given) refuse(`${showPort(given)} has been removed`);
    if (owner !== level && owner.parent !== level) {
      refuse(`${describePortNode(given)} belongs in another model, and couplings cannot cross levels`);
    }
    return given;
  }

  private beginChange(): void {
    if (!this.isOpen) refuse('an editor cannot be used after its onRequest function has returned');
    this.tree.version++;
  }
}

/** The component as users see it, with `in` and `out` objects that look their ports up when they are read. */
function portsOf(node: DynamicNode): object {
  const view = (isInput: boolean): object =>
    new Proxy(
      {},
      {
        get: (_, name) =>
          isProbe(name) && !node.side(isInput).has(name as string)
            ? undefined
            : portsNamed(node, isInput, name as string),
      },
    );
  return { name: node.name, in: view(true), out: view(false) };
}

function portsNamed(node: DynamicNode, isInput: boolean, name: string): DynamicPortNode | DynamicPortNode[] {
  const side = node.side(isInput);
  return (
    side.get(name) ??
    refuse(
      `${show(node.name || node.definition.name)} has no ${isInput ? 'input' : 'output'} ${show(name)}. ${hint(String(name), side.keys())}`,
    )
  );
}

function showPort(portNode: DynamicPortNode): string {
  return describePortNode(portNode, portNode.owner.name || portNode.owner.definition.name);
}

function refuse(reason: string): never {
  throw new ModelError(reason);
}
