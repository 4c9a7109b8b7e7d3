import { Hash } from '../../native-free/hash.js';
import type { CopyChoice } from '../model/copying/choices.js';
import type { Definition } from '../model/coupled.js';
import { Hierarchy } from './hierarchy.js';
import { Roster } from './roster.js';
import { buildRoutes, type Routes } from './routes.js';

/** A flattened model. It holds no state, so the kernels of one thread can share it. */
export class Network {
  readonly hierarchy: Hierarchy;
  readonly roster: Roster;
  readonly routes: Routes;
  readonly modelCount: number;
  /** By input: 0 until it is first asked for, then 1 for a port of numbers and 2 for any other. */
  private readonly inputTypes: Uint8Array;

  constructor(model: Definition, copy: CopyChoice) {
    this.hierarchy = new Hierarchy(model);
    this.roster = new Roster(this.hierarchy);
    this.routes = buildRoutes(this.hierarchy, this.roster, copy);
    this.modelCount = this.hierarchy.root.extent.atomics;
    this.inputTypes = new Uint8Array(this.roster.modelOfInput.length);
  }

  isNumeric(input: number): boolean {
    return (this.inputTypes[input] ||= this.roster.inputEntry(input).port.numeric ? 1 : 2) === 1;
  }

  /** A hash of who sends to whom. */
  fingerprint(): string {
    const hash = new Hash();
    const { kindOf, firstInput, firstOutput } = this.roster;
    for (const column of [kindOf, firstInput, firstOutput, this.routes.firstRoute, this.routes.targets]) {
      hash.addInts(column);
    }
    return hash.words.join();
  }

  pathOfRow(kind: number, row: number): string {
    return this.hierarchy.pathOf(this.roster.modelOfRow(kind, row));
  }

  /** An input as a user would write it, for messages. */
  describeInput(input: number): string {
    const { roster } = this;
    const model = roster.modelOfInput[input];
    const label = roster.definitionOf(model).inputs.label(input - roster.firstInput[model], roster.paramsOf(model));
    return `${this.hierarchy.pathOf(model)}.in.${label}`;
  }
}
