import { dirname } from 'node:path';
import type { CellValue } from '../../../cells/plan.js';
import { ModelError, show } from '../../../core/errors.js';
import { atomic } from '../../../core/modelling/atomic.js';
import { isDefinition, type Definition } from '../../../core/modelling/definition.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { hint } from '../../../core/names.js';
import { BUILT_IN_CLASSES } from '../../cdpp/atomics/built-in.js';
import type { OwnClasses } from '../../cdpp/atomics/classes.js';
import { findFile, sourceFileOf } from '../../cdpp/files.js';
import { readGiven } from '../../cdpp/model.js';
import { buildSpace, groupsOf, usesTuples } from '../../cdpp/space.js';
import { readOutline, walk, type CoupledGroup, type Outline } from '../../cdpp/structure/outline.js';
import { GroupDirectory } from '../../cdpp/structure/rule-groups.js';
import { readGroups, type Group } from '../../cdpp/text/groups.js';
import { expand, MOST_MODEL_CHARACTERS } from '../../cdpp/text/macros.js';
import { Problems } from '../../cdpp/text/problems.js';
import { SourceError, type SourceFile } from '../../cdpp/text/source.js';
import { addIfNew } from '../../sets.js';
import type { CopiedComponent } from './export.js';

/**
 * A `.ma` file, opened for conversion or editing. Unlike a run, this needs neither the model's classes nor correct
 * rules. It reads from the disk, so it does not work in the browser.
 */
export class MaFile {
  readonly source: SourceFile;
  readonly folder: string;
  readonly top: CoupledGroup;
  readonly hasTuples: boolean;
  private readonly groups: ReadonlyMap<string, Group>;
  private readonly outlines: ReadonlyMap<string, Outline>;
  /** Empty definitions that take the place of the classes that are neither built in nor given. */
  private readonly placeholders = new Set<unknown>();
  /** Mistakes in rules are kept here, and are thrown only when a space is built. */
  private readonly ruleProblems = new Problems();

  /** If a `text` is given, it is read in place of the file's content. */
  constructor(path: string, classes?: OwnClasses, text?: string) {
    const problems = new Problems();
    this.source = text === undefined ? readGiven(path, MOST_MODEL_CHARACTERS) : sourceFileOf(path, text);
    this.folder = dirname(findFile(path) ?? path);
    this.groups = readGroups(expand(this.source, this.folder), problems);
    const top = this.groups.get('top');
    if (top === undefined) throw new SourceError({ file: this.source, offset: 0 }, 'there is no group [top]');
    const context = { folder: this.folder, problems, hasQuirks: false };
    this.top = readOutline(
      top,
      new GroupDirectory(this.groups, this.ruleProblems),
      context,
      this.withPlaceholders(classes),
    );
    problems.throwAny();
    this.outlines = new Map(Array.from(walk(this.top), ({ outline }) => [outline.name, outline]));
    this.hasTuples = [...this.outlines.values()].some((each) => each.kind === 'space' && usesTuples(each));
  }

  isPlaceholder(definition: Definition): boolean {
    return this.placeholders.has(definition);
  }

  /** Finds an instance of an atomic class, or a cell space, by name. */
  leaf(name: string): Exclude<Outline, CoupledGroup> {
    const outline = this.outlines.get(name);
    if (outline !== undefined && outline.kind !== 'coupled') return outline;
    const names = [...this.outlines.values()].filter(({ kind }) => kind !== 'coupled').map((each) => each.name);
    throw new ModelError(`${this.source.name} has no atomic model or cell space ${show(name)}. ${hint(name, names)}`);
  }

  /** Returns the definition and the parameters of a leaf, for use as a component of a diagram. */
  build(name: string): [Definition, Params | undefined] {
    const leaf = this.leaf(name);
    const problems = this.ruleProblems;
    if (leaf.kind === 'instance') {
      if (!this.isPlaceholder(leaf.definition)) return [leaf.definition, leaf.params];
      const advice = 'Write it with atomic(), and name its file as the component\'s "classes"';
      throw new SourceError(leaf.place, `there is no atomic class ${show(leaf.definition.name)}. ${advice}`);
    }
    problems.throwAny();
    const space = buildSpace(leaf, this.hasTuples, problems);
    problems.throwAny();
    return [space, undefined];
  }

  initialValueOf(space: string): CellValue {
    return (this.groups.get(space) as Group).values('initialvalue').value();
  }

  /** The names of the groups of rules that a space uses, including those that they fall back on. */
  ruleGroupsOf(name: string): string[] {
    const leaf = this.leaf(name);
    const names = new Set(leaf.kind === 'space' ? groupsOf(leaf).map((group) => group.name) : []);
    for (const each of names) {
      const fallback = this.groups.get(each)?.values('else').take(/\S+/y);
      if (fallback !== undefined) names.add(fallback);
    }
    return [...names];
  }

  /** Returns the text that another `.ma` file needs in order to have the same component, with its macros expanded. */
  copyComponent(name: string): CopiedComponent {
    const linesOf = (groupName: string): string[] => {
      const group = this.groups.get(groupName);
      return (
        group?.keys().map(
          (key) =>
            `${key} : ${group
              .values(key)
              .source.text.trim()
              .replace(/\s*\n\s*/g, '\n  ')}`,
        ) ?? []
      );
    };
    const leaf = this.leaf(name);
    return {
      className: leaf.kind === 'instance' ? leaf.definition.name : undefined,
      lines: linesOf(name),
      rules: new Map(this.ruleGroupsOf(name).map((group) => [group, linesOf(group)])),
    };
  }

  private withPlaceholders(classes: OwnClasses): OwnClasses {
    const given = Object.entries(classes ?? {}).flatMap(([name, value]) =>
      isDefinition(value) ? [name, value.name] : [],
    );
    const known = new Set([...BUILT_IN_CLASSES.keys(), ...given.map((name) => name.toLowerCase())]);
    const missing = [...this.groups.values()]
      .flatMap((group) =>
        Array.from(group.values('components').source.text.matchAll(/@\s*([^\s@]+)/g), ([, name]) => name),
      )
      .filter((name) => addIfNew(known, name))
      .map((name): [string, Definition] => [name, atomic({ name })]);
    for (const [, definition] of missing) this.placeholders.add(definition);
    return { ...Object.fromEntries(missing), ...classes };
  }
}
