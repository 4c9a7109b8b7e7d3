import { readFileSync, statSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { messageOf, ModelError } from '../../../core/errors.js';
import { decodeSource } from '../../../files/reading/source-text.js';
import { shownName } from '../../../files/shown-name.js';
import { describePlace, describeProblem } from '../../cdpp/text/source.js';
import { pathFinder, type Problem } from '../../diagrams/checks/findings.js';
import { Project } from '../../diagrams/code/project.js';
import type { Diagram } from '../../diagrams/document.js';
import { usedDiagrams } from '../../diagrams/interfaces.js';
import { locatorOf } from '../../diagrams/json-places.js';
import { isDiagramFile } from '../../diagrams/paths.js';
import { MOST_DOCUMENT_CHARACTERS, plainText, readDiagram } from '../../diagrams/read.js';

const MOST_DIAGRAMS = 2000;
const MOST_SHOWN = 50;

/** Makes a path absolute, with "/" as its separator on any system. */
export function portablePath(path: string): string {
  return resolve(path).replaceAll(sep, '/');
}

/** A diagram's file and those of all the diagrams that it uses. Reading and checking them runs no code. */
export class DiagramSet {
  readonly top: string;
  readonly diagrams = new Map<string, Diagram | Error>();
  readonly project = new Project(this.diagrams);
  readonly texts = new Map<string, string>();

  constructor(path: string) {
    this.top = portablePath(path);
    this.read(this.top);
    this.project.diagramAt(this.top);
    // The loop also visits what it adds.
    for (const [own, diagram] of this.diagrams) {
      for (const used of usedDiagrams(diagram, own)) if (!this.diagrams.has(used)) this.read(used);
    }
  }

  /** The paths of the diagrams that could be read. */
  get paths(): string[] {
    return [...this.diagrams].flatMap(([path, diagram]) => (diagram instanceof Error ? [] : path));
  }

  /** Returns a message for each problem, which starts with `file:line:column` and ends with the id of its element. */
  describe(severity: Problem['severity']): string[] {
    const found = this.paths.flatMap((path) => {
      const problems = this.project.findingsOf(path).problems.filter((problem) => problem.severity === severity);
      const file = { name: shownName(path), text: plainText(this.texts.get(path) as string) };
      const [locate, pathOf] = [locatorOf(file.text), pathFinder(this.project.diagramAt(path))];
      return problems.map((problem) => (): string => {
        const place = { file, offset: locate(pathOf(problem), problem.span?.start) };
        const reason = problem.message.replace(/$/m, problem.element === undefined ? '' : ` [${problem.element}]`);
        return severity === 'error' && !reason.includes('\n')
          ? describeProblem(place, reason)
          : `${describePlace(place)}: ${reason}`;
      });
    });
    const rest = found.length > MOST_SHOWN ? [`${found.length - MOST_SHOWN} more ${severity}s are left out`] : [];
    return [...found.slice(0, MOST_SHOWN).map((write) => write()), ...rest];
  }

  throwErrors(): this {
    const errors = this.describe('error');
    if (errors.length > 0) throw new ModelError(errors.join('\nerror: '));
    return this;
  }

  private read(path: string): void {
    if (this.diagrams.size === MOST_DIAGRAMS) {
      throw new ModelError(`${shownName(this.top)} uses more than ${MOST_DIAGRAMS} diagrams, which is the limit`);
    }
    const name = shownName(path);
    try {
      if (!isDiagramFile(path)) throw new Error(`the name of a diagram ends in .ddml.json, unlike ${name}`);
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isFile() !== true) throw new Error(`there is no diagram ${name}`);
      if (stats.size > 4 * MOST_DOCUMENT_CHARACTERS) {
        throw new Error(`${name} has more than ${MOST_DOCUMENT_CHARACTERS} characters, which is the limit`);
      }
      const text = decodeSource(readFileSync(path), name);
      this.diagrams.set(path, readDiagram(text, name));
      this.texts.set(path, text);
    } catch (cause) {
      this.diagrams.set(path, new ModelError(messageOf(cause), {}, { cause }));
    }
  }
}
