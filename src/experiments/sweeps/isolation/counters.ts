// Warns of module-level counters in a model's code. A thread imports the model's files once, so their variables keep
// their values from one replication to the next. Most such variables are constants or caches, which do no harm. But one
// that functions only ever update, as in `count++`, and never assign, is very likely to change the results.
import { readSource } from '../../../files/reading/source-text.js';
import { shownName } from '../../../files/shown-name.js';
import { analyse } from '../../../formats/loader/typescript/meanings.js';
import type { Scopes } from '../../../formats/loader/typescript/scopes.js';
import { childrenOf, type Node } from '../../../formats/loader/typescript/syntax-tree.js';

/** Returns a warning for each such variable in one source file. */
export function warningsOfCounters(path: string): string[] {
  let scopes: Scopes;
  try {
    if (!/^(export\s+)?(let|var)\s/m.test(readSource(path))) return [];
    scopes = analyse(path);
  } catch {
    // A file that cannot be parsed is no error here, since the model may import it only on demand, or never.
    return [];
  }
  const { top, references, source } = scopes;
  const shared = new Set(
    references
      .filter(
        ({ identifier: { name }, scope }) =>
          top.bindings.has(name) && scope.find(name)?.binding === top.bindings.get(name),
      )
      .map(({ identifier }) => identifier),
  );
  const counted = new Map<string, Node>();
  const set = new Set<string>();
  const visit = (node: Node, isInFunction: boolean): void => {
    const target = { UpdateExpression: node.argument, AssignmentExpression: node.left }[node.type];
    if (isInFunction && target !== undefined && shared.has(target)) {
      if (['=', '??=', '||='].includes(node.operator)) set.add(target.name);
      else if (!counted.has(target.name)) counted.set(target.name, target);
    }
    for (const child of childrenOf(node)) {
      visit(child, isInFunction || /Function|Method|Class.*Property/.test(node.type));
    }
  };
  visit(source.program, false);
  return [...counted]
    .filter(([name]) => !set.has(name))
    .map(
      ([name, { start }]) =>
        `${shownName(path)}:${source.text.slice(0, start).split('\n').length}: the variable "${name}" keeps its value from ` +
        'run to run, so results may depend on --workers. Keep it in a state, or set it when the model is built.',
    );
}
