import { ModelError, show } from '../../../core/errors.js';
import { format } from '../../../vendor/prettier.js';
import { keyInType, lines, quoted } from '../language/spelling.js';
import { relativeFile, resolveFile } from '../paths.js';
import type { Project } from './project.js';

/**
 * Returns the diagram at `path` as a formatted TypeScript file. `targetOf` gives the path of the file for any diagram.
 */
export async function typescriptOf(
  project: Project,
  path: string,
  targetOf: (path: string) => string,
): Promise<string> {
  const { imports, links, body } = project.moduleOf(path, true);
  const ofPackages = [...imports]
    .sort(([one], [other]) => one.length - other.length)
    .map(([from, names]) => `import ${clauseOf([...names].sort(byKindAndName))} from '${from}';`);
  const ofFiles = Array.from(links, ([identifier, model]) => {
    if (model.kind !== 'diagram' && model.kind !== 'code') {
      throw new ModelError(`${path}: ${show(model.name)} is a CD++ model, which TypeScript cannot import`);
    }
    const file = resolveFile(path, model.file);
    const relative = relativeFile(targetOf(path), model.kind === 'diagram' ? targetOf(file) : file);
    const specifier = `${relative.startsWith('../') ? '' : './'}${relative.replace(/\.(m?)ts$/, '.$1js')}`;
    const name = model.kind === 'code' ? keyInType(model.export) : 'default';
    const clause = name === 'default' ? identifier : `{ ${name === identifier ? '' : `${name} as `}${identifier} }`;
    return `import ${clause} from ${quoted(specifier)};`;
  });
  const options = { parser: 'typescript', printWidth: 120, singleQuote: true } as const;
  return format(`${lines(...ofPackages, ...ofFiles)}\n\n${body}`, options);
}

function clauseOf(names: readonly string[]): string {
  const list = `{ ${names.join(', ')} }`;
  return names[0].startsWith('type ') ? `type ${list.replaceAll('type ', '')}` : list;
}

function byKindAndName(one: string, other: string): number {
  const rank = (name: string): string => `${Number(name.startsWith('type '))}${name.toLowerCase()}`;
  return rank(one) < rank(other) ? -1 : 1;
}
