// Converts the structure of a coupled diagram to a `.ma` file.
import { ModelError, show } from '../../../core/errors.js';
import { BUILT_IN_CLASSES } from '../../cdpp/atomics/built-in.js';
import { isGiven, type Component, type CoupledDiagram, type End, type ModelReference } from '../document.js';
import { diagramOf, interfaceOf, type Diagrams, type Interface } from '../interfaces.js';
import { resolveFile, stemOf } from '../paths.js';

const MOST_COMPONENTS = 100_000;
const DATA_FILE_KEY = /^initial(cells|map|variables)value /;

/** The text of a component that is defined in another `.ma` file, and is copied into the exported one. */
export interface CopiedComponent {
  /** It is undefined for a cell space. */
  readonly className: string | undefined;
  /** The entries of the component's own group. */
  readonly lines: readonly string[];
  /** The entries of each group of rules that it uses, by the group's name. */
  readonly rules: ReadonlyMap<string, readonly string[]>;
}

export type CopyComponent = (model: Extract<ModelReference, { kind: 'cdpp' }>, from: string) => CopiedComponent;

/** Turns names into distinct words that are valid in CD++, which ignores letter case and has no way to quote a name. */
class UniqueWords {
  private readonly counts = new Map<string, number>();

  has(word: string): boolean {
    return this.counts.has(word.toLowerCase());
  }

  take(name: string): string {
    const stem = wordFor(name);
    let word = stem;
    let count = this.counts.get(stem.toLowerCase()) ?? 1;
    while (this.has(word)) word = `${stem}_${++count}`;
    this.counts.set(word.toLowerCase(), 1).set(stem.toLowerCase(), count);
    return word;
  }
}

/** Converts a diagram that has no errors. The warnings say what the `.ma` format cannot hold. */
export function maOfDiagram(
  top: CoupledDiagram,
  topPath: string,
  diagrams: Diagrams,
  copyComponent: CopyComponent,
): { text: string; warnings: string[] } {
  const groups = new Map<string, readonly string[]>();
  const warnings = new Set<string>();
  const names = new UniqueWords();
  const classNames = new UniqueWords();
  const classes = new Map<string, string>();
  for (const name of BUILT_IN_CLASSES.keys()) classNames.take(name);
  let count = 0;

  /** Names a class. The names of CD++'s built-in classes are avoided, since those have other ports and parameters. */
  const classFor = (subject: string, name: string): string => {
    const word = classes.get(subject) ?? classNames.take(name);
    if (word !== name) warnings.add(`the class of ${show(name)} is named ${word}`);
    classes.set(subject, word);
    return word;
  };

  const writeCopied = (word: string, name: string, { className, lines, rules }: CopiedComponent): string => {
    groups.set(
      word,
      lines.map((line) => line.replace(/@\s*([^\s@(]+)/g, (all, space) => (space === name ? `@${word}` : all))),
    );
    for (const line of lines.filter((each) => DATA_FILE_KEY.test(each))) {
      warnings.add(`[${word}] needs the file of ${show(line)} beside it`);
    }
    for (const [group, own] of rules) {
      if (groups.get(group)?.join() === own.join()) continue;
      if (names.has(group)) {
        throw new ModelError(`The rules of ${show(name)} need the name ${show(group)}, which is taken`);
      }
      groups.set(group, own);
      names.take(group);
    }
    return className === undefined ? word : `${word}@${className}`;
  };

  /** Writes the groups of a component, and returns its entry for the list of components. */
  const writeComponent = ({ name, model, params }: Component, word: string, from: string): string => {
    if (++count > MOST_COMPONENTS) throw new ModelError(`More than ${MOST_COMPONENTS} components cannot be exported`);
    if (model.kind === 'cdpp') return writeCopied(word, model.name, copyComponent(model, from));
    const [path, inner] = diagramOf(model, from, diagrams) ?? [];
    const plain = params.filter(
      ({ value }) => inner?.kind !== 'coupled' && /^(-?[\d.]+|true|false)$/.test(value.trim()),
    );
    for (const param of params.filter((each) => !plain.includes(each))) {
      warnings.add(`the parameter ${show(param.name)} of ${show(name)} is left out`);
    }
    if (inner?.kind === 'coupled') return writeCoupled(inner, path as string, word);
    groups.set(
      word,
      plain.map((param) => `${wordFor(param.name)} : ${param.value.trim()}`),
    );
    const ofCode = model.kind === 'code' && model.export !== 'default' ? model.export : undefined;
    if (model.kind === 'library') return `${word}@${classFor(model.name, model.name)}`;
    return `${word}@${classFor(`${resolveFile(from, model.file)} ${ofCode}`, inner?.name ?? ofCode ?? stemOf(model.file))}`;
  };

  const writeCoupled = (diagram: CoupledDiagram, path: string, word: string): string => {
    const lines: string[] = [];
    groups.set(word, lines);
    const words = new Map(diagram.components.map(({ id, name }) => [id, names.take(name)]));
    const own = portWords(
      diagram.inputs.map(({ name }) => name),
      diagram.outputs.map(({ name }) => name),
    );
    const ports = new Map<string | undefined, typeof own>([[undefined, own]]);
    for (const component of diagram.components) {
      const { inputs, outputs } = interfaceOf(component.model, path, diagrams) as Interface;
      ports.set(component.id, portWords([...inputs.keys()], [...outputs.keys()]));
      lines.push(`components : ${writeComponent(component, words.get(component.id) as string, path)}`);
    }
    if (diagram.components.length === 0) lines.push('components :');
    if (own.in.size > 0) lines.push(`in : ${[...own.in.values()].join(' ')}`);
    if (own.out.size > 0) lines.push(`out : ${[...own.out.values()].join(' ')}`);
    const endOf = ({ component, port }: End, isSource: boolean): string => {
      const portWord = ports.get(component)?.[isSource === (component === undefined) ? 'in' : 'out'].get(port);
      return `${portWord}${component === undefined ? '' : `@${words.get(component)}`}`;
    };
    for (const { from, to } of diagram.couplings) lines.push(`link : ${endOf(from, true)} ${endOf(to, false)}`);
    if (diagram.couplings.some(({ transfer }) => isGiven(transfer))) {
      warnings.add(`the transfers of ${show(diagram.name)} are left out`);
    }
    if (diagram.select.length > 0) warnings.add(`the select flags of ${show(diagram.name)} are left out`);
    return word;
  };

  writeCoupled(top, topPath, names.take('top'));
  const filled = [...groups].filter(([, lines]) => lines.length > 0);
  return {
    text: filled.map(([name, lines]) => `[${name}]\n${lines.join('\n')}\n`).join('\n'),
    warnings: [...warnings],
  };
}

function portWords(inputs: readonly string[], outputs: readonly string[]): Record<'in' | 'out', Map<string, string>> {
  const [first, second] = [inputs, outputs].map((ports) => {
    const words = new UniqueWords();
    return new Map(ports.map((name) => [name, words.take(name)]));
  });
  return { in: first, out: second };
}

function wordFor(name: string): string {
  return name.replace(/[^\p{L}\d_-]/gu, '_');
}
