import { analyse } from '../check.js';
import type { Findings } from '../checks/findings.js';
import type { Diagram } from '../document.js';
import type { Diagrams } from '../interfaces.js';
import { writeAtomic } from './atomic.js';
import { writeCoupled, type UsedDiagrams } from './coupled.js';
import { Module } from './module.js';

/** A diagram and all the diagrams that it uses. It caches the result of checking each one, and the code of each one. */
export class Project implements UsedDiagrams {
  private readonly findings = new Map<string, Findings>();
  private readonly modules = new Map<string, Module>();

  constructor(readonly diagrams: Diagrams) {}

  findingsOf(path: string): Findings {
    if (!this.findings.has(path)) this.findings.set(path, analyse(this.diagramAt(path), path, this.diagrams));
    return this.findings.get(path) as Findings;
  }

  /** Returns the code of a diagram. Neither the diagram nor any that it uses may have errors. */
  moduleOf(path: string, isTyped: boolean): Module {
    const key = `${isTyped} ${path}`;
    const known = this.modules.get(key);
    if (known !== undefined) return known;
    const diagram = this.diagramAt(path);
    const findings = this.findingsOf(path);
    const module = new Module(isTyped);
    const error = findings.problems.find(({ severity }) => severity === 'error');
    if (error !== undefined) throw new Error(`${path} has an error: ${error.message}`);
    if (diagram.kind === 'atomic') writeAtomic(diagram, findings, module);
    else writeCoupled(diagram, path, findings, this, module);
    this.modules.set(key, module);
    return module;
  }

  /** The function of a coupled diagram takes no parameters if it would read none. */
  takesParams(path: string): boolean {
    return this.moduleOf(path, false).readsParams;
  }

  diagramAt(path: string): Diagram {
    const diagram = this.diagrams.get(path) ?? new Error(`There is no diagram ${path}`);
    if (diagram instanceof Error) throw diagram;
    return diagram;
  }
}
