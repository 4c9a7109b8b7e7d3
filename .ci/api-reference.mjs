// Generates the API reference with TypeDoc, from the declaration files of the build. Those lack whatever is internal.
// It writes to the folder that is given as an argument, or else to docs/reference/api. It fails if a doc comment is
// missing or has a broken link.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';
import { Application, Comment, CommentTag, Converter, ReflectionKind } from 'typedoc';
import { MarkdownTheme, ModuleRouter } from 'typedoc-plugin-markdown';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const OUT = resolve(process.argv[2] ?? join(ROOT, 'docs/reference/api'));
const TYPE_KINDS = [ReflectionKind.Interface, ReflectionKind.TypeAlias];
const INHERITANCE = ['extendedTypes', 'extendedBy', 'implementedTypes', 'implementedBy', 'inheritedFrom', 'overwrites'];
const TYPES = 'Types';
const NOT_EXPORTED = 'Types that are not exported';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
/** Maps the declaration file of each entry point to the name by which users import it. */
const ENTRY_POINTS = new Map(
  Object.entries(manifest.exports)
    .filter(([, { types }]) => types !== undefined)
    .map(([path, { types }]) => [join(ROOT, types), manifest.name + path.slice(1)]),
);

const INTRODUCTION = `# API reference

These pages describe everything that the package exports. They are generated from the doc comments in the source by
\`npm run docs\`, so change the comments and not the pages. Each page ends with the types that its signatures mention but
that cannot be imported.

The entry point \`warpdevs/register\` exports nothing. It lets Node import TypeScript, as in
\`node --import warpdevs/register main.ts\`.
`;

/** Puts all pages into one folder, and gives each declaration an anchor that does not depend on the others. */
class FlatRouter extends ModuleRouter {
  getIdealBaseName({ name }) {
    return name.replace('/', '-');
  }

  buildAnchors(target, page) {
    if (target.parent !== page || !page.kindOf(ReflectionKind.SomeModule)) return;
    const anchor = `${target.kindOf(TYPE_KINDS) ? 'type' : 'value'}-${target.name.toLowerCase()}`;
    this.anchors.set(target, anchor);
    this.fullUrls.set(target, `${this.fullUrls.get(page)}#${anchor}`);
  }
}

/** Leaves out the sections that would only repeat a signature. */
class CompactTheme extends MarkdownTheme {
  getRenderContext(page) {
    const context = super.getRenderContext(page);
    const { helpers, partials } = context;
    const item = (label, parts) => (parts?.length > 0 ? [`- ${label}: ${helpers.getCommentParts(parts)}`] : []);
    partials.signatureReturns = ({ parameters = [], comment }) =>
      [
        ...parameters.flatMap(({ name, comment }) => item(`\`${name}\``, comment?.summary)),
        ...item('Returns', comment?.getTag('@returns')?.content),
      ].join('\n');
    const { signatureTitle } = partials;
    partials.signatureTitle = (...args) => joinIfShort(signatureTitle(...args));
    partials.hierarchy = partials.inheritance = () => '';
    return context;
  }
}

/** Puts a block of code on one line if it fits. TypeDoc breaks every signature that has three parameters. */
function joinIfShort(block) {
  const [opening, ...lines] = block.split('\n').map((line) => line.trimEnd());
  const closing = lines.pop();
  const joined = lines.join(' ').replace(/ +/g, ' ').replace(/\( /g, '(').replace(/ \)/g, ')').replace(/; }/g, ' }');
  return [opening, ...(joined.length <= 120 ? [joined] : lines), closing].join('\n');
}

/** Shows the constraints of type parameters as they are written. TypeDoc would expand the aliases in them. */
function keepConstraints(context, signature, declaration) {
  declaration?.typeParameters?.forEach(({ constraint }, index) => {
    if (constraint === undefined) return;
    signature.typeParameters[index].type = context.converter.convertType(context.withScope(signature), constraint);
  });
}

/** Names each module as users import it. Returns the declarations that the modules export. */
function nameModules(context) {
  const modules = context.project.children;
  for (const module of modules) {
    module.name = ENTRY_POINTS.get(resolve(context.getSymbolFromReflection(module).declarations[0].fileName));
  }
  return new Set(modules.flatMap(({ children }) => children));
}

/**
 * The plugin for missing exports adds whatever a declaration refers to. This keeps only the types that signatures mention.
 * A base class is not needed, because its members are shown on the class that inherits them.
 */
function removeUnmentioned(project, exported) {
  const modules = app.serializer.projectToObject(project, ROOT).children;
  const byId = new Map(modules.flatMap(({ children }) => children).map((each) => [each.id, each]));
  const kept = new Set([...exported].map(({ id }) => id));
  const visit = (node) => {
    if (typeof node !== 'object' || node === null) return;
    if (node.type === 'reference' && byId.has(node.target) && byId.get(node.target).kind !== ReflectionKind.Variable) {
      kept.add(node.target);
    }
    for (const [key, value] of Object.entries(node)) if (!INHERITANCE.includes(key)) visit(value);
  };
  // The loop also visits the declarations that it adds.
  for (const id of kept) visit(byId.get(id));
  for (const id of byId.keys()) if (!kept.has(id)) project.removeReflection(project.getReflectionById(id));
}

/** TypeDoc gives a default constructor to a class whose real one is internal, and so missing from its declaration. */
function removeDefaultConstructors(context) {
  for (const each of context.project.getReflectionsByKind(ReflectionKind.Constructor)) {
    const declared = context.getSymbolFromReflection(each.parent)?.members;
    if (each.parent.kindOf(ReflectionKind.Class) && !declared.has('__constructor'))
      context.project.removeReflection(each);
  }
}

/** Sorts the types into two sections, by whether they are exported. */
function groupTypes(project, exported) {
  for (const declaration of project.children.flatMap(({ children }) => children)) {
    const isExported = exported.has(declaration);
    if (isExported && !declaration.kindOf(TYPE_KINDS)) continue;
    const text = isExported ? TYPES : NOT_EXPORTED;
    (declaration.comment ??= new Comment()).blockTags.push(new CommentTag('@group', [{ kind: 'text', text }]));
  }
}

/** Lists the declarations and members that have no doc comment. */
function findUndocumented(parent) {
  const members = parent.children ?? (parent.kindOf(ReflectionKind.Variable) && parent.type.declaration?.children);
  return (members || []).flatMap((member) => {
    const signatures = member.signatures ?? member.type?.declaration?.signatures ?? [];
    const isDocumented = [member, member.getSignature, ...signatures].some((each) => each?.comment?.summary.length > 0);
    const needsComment = !member.kindOf([ReflectionKind.Module, ReflectionKind.Reference]);
    return [...(needsComment && !isDocumented ? [member.getFriendlyFullName()] : []), ...findUndocumented(member)];
  });
}

/** The index page has a section for each entry point, with a link to each export. */
function indexOf(project, exported, router) {
  const sections = project.children.map((module) => {
    const groups = module.groups.flatMap(({ title, children }) => {
      const links = children
        .filter((child) => exported.has(child))
        .map((child) => `[\`${child.name}\`](${router.getFullUrl(child)})`);
      return links.length === 0 ? [] : `- ${title}: ${links.join(', ')}\n`;
    });
    return `\n## [\`${module.name}\`](${router.getFullUrl(module)})\n\n${groups.join('')}`;
  });
  return INTRODUCTION + sections.join('');
}

const app = await Application.bootstrapWithPlugins({
  entryPoints: [...ENTRY_POINTS.keys()],
  tsconfig: join(ROOT, '.ci/tsconfig.api.json'),
  plugin: ['typedoc-plugin-markdown', 'typedoc-plugin-missing-exports'],
  out: OUT,
  logLevel: 'Warn',
  theme: 'compact',
  router: 'flat',
  readme: 'none',
  skipErrorChecking: true,
  disableSources: true,
  excludeExternals: true,
  placeInternalsInOwningModule: true,
  sortEntryPoints: false,
  sort: ['source-order'],
  groupOrder: ['Functions', 'Classes', 'Variables', 'Constructors', 'Properties', '*', TYPES, NOT_EXPORTED],
  hidePageHeader: true,
  hideBreadcrumbs: true,
  useHTMLAnchors: true,
  useCodeBlocks: true,
  expandObjects: true,
  expandParameters: true,
  parametersFormat: 'none',
  propertiesFormat: 'table',
  typeDeclarationFormat: 'table',
  tableColumnSettings: { hideInherited: true, hideModifiers: true, hideOverrides: true, hideDefaults: true },
});
app.renderer.defineTheme('compact', CompactTheme);
app.renderer.defineRouter('flat', FlatRouter);

app.converter.on(Converter.EVENT_CREATE_SIGNATURE, keepConstraints);
// The plugin for missing exports handles the same event with the priority 1e9, between these two.
let exported;
app.converter.on(Converter.EVENT_RESOLVE_BEGIN, (context) => (exported = nameModules(context)), 2e9);
app.converter.on(
  Converter.EVENT_RESOLVE_BEGIN,
  (context) => {
    removeUnmentioned(context.project, exported);
    removeDefaultConstructors(context);
    groupTypes(context.project, exported);
  },
  1e8,
);

const project = await app.convert();
app.validate(project);
app.renderer.postRenderAsyncJobs.push(() =>
  writeFileSync(join(OUT, 'README.md'), indexOf(project, exported, app.renderer.router)),
);
await app.generateOutputs(project);
for (const name of findUndocumented(project)) app.logger.warn(`${name} has no doc comment`);
if (app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1;
