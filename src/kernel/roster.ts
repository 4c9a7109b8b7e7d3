import { Atomic } from '../model/atomic.js';
import type { Params } from '../model/port-list.js';
import { globalPort, type Hierarchy, type Scope } from './hierarchy.js';

/** All instances of one atomic definition. Each has a row, in order of creation. */
export interface Kind {
  readonly definition: Atomic;
  /** By row. */
  readonly params: Params[];
  readonly models: number[];
}

/** The atomic models of a hierarchy as flat columns, indexed by model. */
export class Roster {
  readonly kinds: Kind[] = [];
  readonly kindOf: Int32Array;
  readonly rowOf: Int32Array;
  /** The inputs of all atomic models are numbered in one run, and so are the outputs. Both have one entry more. */
  readonly firstInput: Int32Array;
  readonly firstOutput: Int32Array;
  readonly modelOfInput: Int32Array;
  /** In the hierarchy's numbering. */
  readonly firstPort: Int32Array;
  private readonly kindNumbers = new Map<Atomic, number>();

  constructor({ modelCount, scopes }: Hierarchy) {
    this.kindOf = new Int32Array(modelCount);
    this.rowOf = new Int32Array(modelCount);
    this.firstInput = new Int32Array(modelCount + 1);
    this.firstOutput = new Int32Array(modelCount + 1);
    this.firstPort = new Int32Array(modelCount);
    const params = new Array<Params>(modelCount);
    for (const scope of scopes) this.enrol(scope, params);
    this.assignRows(params);
    this.modelOfInput = new Int32Array(this.firstInput[modelCount]);
    for (let model = 0, input = 0; model < modelCount; model++) while (input < this.firstInput[model + 1]) this.modelOfInput[input++] = model;
  }

  definitionOf(model: number): Atomic {
    return this.kinds[this.kindOf[model]].definition;
  }

  paramsOf(model: number): Params {
    return this.kinds[this.kindOf[model]].params[this.rowOf[model]];
  }

  private enrol(scope: Scope, params: Params[]): void {
    const { composition } = scope;
    for (let position = 0; position < composition.parts.length; position++) {
      const part = composition.parts[position];
      if (!(part instanceof Atomic)) continue;
      const model = scope.firstModel + composition.firstAtomics[position];
      this.kindOf[model] = this.kindNumbers.get(part) ?? this.addKind(part);
      this.firstPort[model] = globalPort(scope, composition.firstPorts[position]);
      params[model] = composition.params[position];
    }
  }

  private addKind(definition: Atomic): number {
    this.kindNumbers.set(definition, this.kinds.length);
    return this.kinds.push({ definition, params: [], models: [] }) - 1;
  }

  private assignRows(params: readonly Params[]): void {
    const { firstInput, firstOutput } = this;
    for (let model = 0; model < params.length; model++) {
      const kind = this.kinds[this.kindOf[model]];
      this.rowOf[model] = kind.params.push(params[model]) - 1;
      kind.models.push(model);
      firstInput[model + 1] = firstInput[model] + kind.definition.inputs.count(params[model]);
      firstOutput[model + 1] = firstOutput[model] + kind.definition.outputs.count(params[model]);
    }
  }
}
