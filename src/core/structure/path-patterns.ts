import { show, UsageError } from '../errors.js';
import { findNode, type ModelNode } from './model-node.js';

/** Chooses models by path. A `*` stands for any part of one name, and a coupled model for all that is inside it. */
export class PathPatterns {
  readonly matchesAll: boolean;
  /** By pattern and by level: the pieces between its stars. */
  private readonly pieces: readonly (readonly (readonly string[])[])[];

  constructor(readonly patterns: readonly string[]) {
    if (!(patterns instanceof Array && patterns.every((pattern) => typeof pattern === 'string'))) {
      throw new UsageError(`Expected a list of paths, not ${show(patterns)}`);
    }
    this.matchesAll = patterns.some((pattern) => pattern === '' || pattern === '*');
    this.pieces = patterns.map((pattern) => pattern.split('.').map((name) => name.split('*')));
  }

  matches(path: string): boolean {
    if (this.matchesAll) return true;
    const names = path.split('.');
    return this.pieces.some(
      (levels) => levels.length <= names.length && levels.every((pieces, level) => fits(names[level], pieces)),
    );
  }

  /** The models that a pattern names. It throws if there are none, which is most likely a mistake. */
  static resolve(root: ModelNode, pattern: string): ModelNode[] {
    if (!pattern.includes('*')) return [findNode(root, pattern)];
    let nodes = [root];
    for (const pieces of new PathPatterns([pattern]).pieces[0]) {
      nodes = nodes.flatMap((node) => [...node.children()].filter(({ name }) => fits(name, pieces)));
    }
    if (nodes.length === 0) throw new UsageError(`No model matches ${show(pattern)}`);
    return nodes;
  }
}

function fits(name: string, pieces: readonly string[]): boolean {
  if (pieces.length === 1) return name === pieces[0];
  const last = pieces[pieces.length - 1];
  if (!name.startsWith(pieces[0]) || !name.endsWith(last)) return false;
  let at = pieces[0].length;
  for (const piece of pieces.slice(1, -1)) {
    at = name.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return at <= name.length - last.length;
}
