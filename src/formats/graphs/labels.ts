import { withoutNumbers, type Member } from './grouping.js';

const MOST_LISTED_WORKERS = 4;

/** Gives the worker of an atomic model, from the model's number in order of creation. */
export type Placement = (atomic: number) => number;

/** How many atomic models each worker has, in the order of the workers. */
export type Shares = readonly (readonly [worker: number, atomics: number])[];

export function spellCount(count: number): string {
  return count.toLocaleString('en-US');
}

/** The lines of a box's label: the names, the definition, and for coupled models the number of atomic models inside. */
export function describeMembers(members: readonly Member[]): string[] {
  const first = members[0];
  const last = members[members.length - 1];
  const definitions = new Set(members.map(({ definition }) => definition));
  const families = new Set([...definitions].map(withoutNumbers));
  const kind = definitions.size === 1 ? first.definition : families.size === 1 ? [...families][0] : 'various';
  const lines =
    members.length === 1
      ? [...new Set([first.name, kind])]
      : [`${first.name}${members.length === 2 ? ',' : ' …'} ${last.name}`, `${spellCount(members.length)} × ${kind}`];
  if (members.every(({ isAtomic }) => isAtomic)) return lines;
  const atomics = members.reduce((sum, member) => sum + member.atomics, 0);
  return [...lines, `${spellCount(atomics)} atomic ${atomics === 1 ? 'model' : 'models'}`];
}

/** Counts the atomic models of a box by worker. */
export function sharesOf(members: readonly Member[], placement: Placement): Shares {
  const counts = new Map<number, number>();
  for (const { firstAtomic, atomics } of members) {
    for (let atomic = firstAtomic; atomic < firstAtomic + atomics; atomic++) {
      const worker = placement(atomic);
      counts.set(worker, (counts.get(worker) ?? 0) + 1);
    }
  }
  return [...counts].sort(([first], [second]) => first - second);
}

/** The lines of a label that name a box's workers. */
export function describeShares(shares: Shares): string[] {
  if (shares.length === 1) return [`worker ${shares[0][0]}`];
  if (shares.length > MOST_LISTED_WORKERS) return [`on ${shares.length} workers`];
  return shares.map(([worker, atomics]) => `worker ${worker}: ${spellCount(atomics)}`);
}
