import type { Findings } from '../checks/findings.js';
import { resolveComponent } from '../checks/summary.js';
import type { Component, CoupledDiagram, End } from '../document.js';
import { diagramOf, interfaceOf, isGeneric, LEVEL_STATISTICS, typeFrom, type Diagrams } from '../interfaces.js';
import { block, key, lines, member, objectOf, quoted } from '../language/spelling.js';
import { JOB } from '../language/types.js';
import { stemOf } from '../paths.js';
import { addHeading, paramsSource, portsSource } from './declarations.js';
import { parameters, type Module } from './module.js';

/** What the code of a coupled diagram depends on in the diagrams that it uses. */
export interface UsedDiagrams {
  readonly diagrams: Diagrams;
  /** Whether the function of the coupled diagram at this path takes parameters. */
  takesParams(path: string): boolean;
}

/**
 * Writes the code of a coupled diagram, which is a call of `coupled`. If the diagram has parameters, the default export
 * is a function that takes them and returns the model.
 */
export function writeCoupled(
  diagram: CoupledDiagram,
  path: string,
  findings: Findings,
  used: UsedDiagrams,
  module: Module,
): void {
  addHeading(diagram, module);
  const ports = portsSource(diagram, findings, module);
  const body = new BuildFunctionWriter(diagram, path, findings, used, module).write();
  const call = (sides: string): string =>
    `${module.use('coupled')}(${quoted(diagram.name)}, ${sides}, (${body && 'model'}) => ${block(body)})`;
  const flags = flagsSource(diagram, module);
  if (diagram.params.length === 0) {
    module.add(flags);
    module.add(module.exportDefault('model', call(objectOf(ports))));
  } else {
    const [values, type] = paramsSource(diagram, findings, module);
    module.add(`${module.exported('params')}const params${type} = ${values};`);
    module.add(...ports.map(([side, declared]) => `const ${side} = ${declared};`));
    module.add(flags);
    const sides = ports.map(([side]) => side);
    const typeOf = (side: string): string => (sides.includes(side) ? `typeof ${side}` : module.useType('Nothing'));
    const result = module.typed(`: ${module.useType('Coupled')}<${typeOf('inputs')}, ${typeOf('outputs')}>`);
    const given = module.readsParams ? `given${module.typed(': Partial<typeof params>')} = {}` : '';
    const name = module.identifier(diagram.name, false, 'Model');
    const inside = lines(
      given && 'const settings = { ...params, ...given };',
      `return ${call(`{ ${sides.join(', ')} }`)};`,
    );
    module.add(`${module.exported(name, 'default')}function ${name}(${given})${result} ${block(inside)}`);
  }
  module.add(selectSource(diagram, module));
  module.add(summarySource(diagram, path, used.diagrams, module));
}

/** Writes the body of the function that is passed to `coupled`, which adds the components and connects them. */
class BuildFunctionWriter {
  /** The identifier of each model that is imported from another file. */
  private readonly linked = new Map<string, string>();

  constructor(
    private readonly diagram: CoupledDiagram,
    private readonly path: string,
    private readonly findings: Findings,
    private readonly used: UsedDiagrams,
    private readonly module: Module,
  ) {}

  write(): string {
    const { diagram, module } = this;
    const coupled = new Set(diagram.couplings.flatMap(({ from, to }) => [from.component, to.component]));
    const identifiers = new Map<string | undefined, string>([[undefined, 'model']]);
    const additions = diagram.components.map((component) => {
      const call = `model.add(${[quoted(component.name), ...this.argumentsOf(component)].join(', ')});`;
      if (!coupled.has(component.id)) return call;
      identifiers.set(component.id, module.identifier(component.name, false, 'Part'));
      return `const ${identifiers.get(component.id)} = ${call}`;
    });
    const portAt = ({ component, port }: End, isSource: boolean): string =>
      member(`${identifiers.get(component)}.${isSource === (component === undefined) ? 'in' : 'out'}`, port);
    const connections = diagram.couplings.map((coupling) => {
      const code = this.findings.codeAt(coupling, 'transfer');
      const transfer = code ? `, (${parameters(['message'], code.needs).join()}) => ${module.text(code)}` : '';
      return `model.connect(${portAt(coupling.from, true)}, ${portAt(coupling.to, false)}${transfer});`;
    });
    const groups = [lines(...additions), lines(...connections, diagram.select.length > 0 && 'model.select(select);')];
    return groups.filter(Boolean).join('\n\n');
  }

  /** The arguments of `model.add` after the name: the definition, and its parameters if it is given any. */
  private argumentsOf(component: Component): string[] {
    const { model } = component;
    const { module, used } = this;
    if (model.kind === 'library') {
      const type = typeFrom(model.type ?? 'Job') ?? JOB;
      const isPlain = !isGeneric(model.name) || (model.name === 'Server' && type === JOB);
      const name = module.use(isPlain ? model.name : `${model.name.toLowerCase()}Of`, 'warpdevs/library');
      return [isPlain ? name : `${name}${module.typed(`<${module.type(type)}>`)}()`, ...this.paramsOf(component)];
    }
    const [path, inner] = diagramOf(model, this.path, used.diagrams) ?? [];
    const isFunction = inner?.kind === 'coupled' && inner.params.length > 0;
    const subject = path ?? JSON.stringify([model.kind, model.file, 'export' in model ? model.export : component.id]);
    if (!this.linked.has(subject)) {
      const name =
        inner?.name ?? (model.kind === 'code' && model.export !== 'default' ? model.export : stemOf(model.file));
      const identifier = module.identifier(isFunction ? `make ${name}` : name, !isFunction, 'Model');
      module.links.set(identifier, model);
      this.linked.set(subject, identifier);
    }
    const identifier = this.linked.get(subject) as string;
    if (model.kind === 'cdpp') return [`...${identifier}`];
    if (!isFunction) return [identifier, ...this.paramsOf(component)];
    return [`${identifier}(${used.takesParams(path as string) ? this.paramsOf(component).join() : ''})`];
  }

  private paramsOf(component: Component): string[] {
    const { model, params } = component;
    const duration = model.kind === 'library' ? interfaceOf(model, this.path, this.used.diagrams)?.duration : undefined;
    const entries = params.map(({ name }, index): [string, string] => {
      const code = this.findings.codeAt(component, 'params', index, 'value');
      const drawn = duration?.param === name && code ? parameters([...duration.given.keys()], code.needs) : [];
      return [name, `${drawn.length > 0 ? `(${drawn.join(', ')}) => ` : ''}${this.module.text(code)}`];
    });
    return entries.length === 0 ? [] : [objectOf(entries)];
  }
}

/** Writes the select flags, shortest first, which is the order in which `select` tries them. */
function flagsSource({ select, components }: CoupledDiagram, module: Module): string | false {
  const names = new Map(components.map(({ id, name }) => [id, quoted(name)]));
  const flags = select
    .toSorted((one, other) => one.components.length - other.components.length)
    .map((flag) => `new Set([${flag.components.map((id) => names.get(id)).join(', ')}])`);
  const comment = module.typed('/** Each is in order of priority. The first that has all who tie decides. */\n');
  return flags.length > 0 && `${comment}const FLAGS = [${flags.join(', ')}];`;
}

function selectSource({ select }: CoupledDiagram, module: Module): string | false {
  const body = lines(
    'const flag = FLAGS.find((names) => imminent.every((name) => names.has(name))) ?? [];',
    'for (const name of flag) if (imminent.includes(name)) return name;',
    'return imminent[0];',
  );
  return (
    select.length > 0 &&
    `function select(imminent${module.typed(': string[]')})${module.typed(': string')} ${block(body)}`
  );
}

function summarySource(diagram: CoupledDiagram, path: string, diagrams: Diagrams, module: Module): string | false {
  if (diagram.summary.length === 0) return false;
  const entries = diagram.summary.map((result) => {
    const target = resolveComponent(result.path, diagram, path, diagrams);
    const model = typeof target === 'string' ? undefined : target.model;
    const isLevel =
      model?.kind === 'library' && model.name === 'TimeWeightedTally' && LEVEL_STATISTICS.includes(result.field);
    const reader = isLevel ? `${module.use('levelStatistics', 'warpdevs/library')}(run, ` : 'run.stateOf(';
    return `${key(result.name)}: ${member(`${reader}${quoted(result.path)})`, result.field)}`;
  });
  const signature = `summary(run${module.typed(`: ${module.useType('States')}`)})${module.typed(': Record<string, unknown>')}`;
  return `${module.exported('summary')}function ${signature} ${block(`return { ${entries.join(', ')} };`)}`;
}
