// Compares two descriptions of `describe-types.ts`, and lists what could break a program that was written against the first.
//
// Assignability, as `tsc` has it, would not do. It takes two declarations of one class for different types, refuses a
// new member in a type that travels both ways, and lets a method narrow its parameters.
//
// Whether a change is safe depends on which way the values flow: `out` of the package, `in` to it, or, for an
// exported type on its own, `either`.
const REVERSED = { out: 'in', in: 'out', either: 'either' };
const WIDEST = ['unknown', 'any'];
const WIDER_STANDARD = { Array: ['ReadonlyArray', 'Iterable', 'ArrayLike'], ReadonlyArray: ['Iterable', 'ArrayLike'] };

const isObject = (type) => typeof type === 'string' && type.startsWith('#');
const optionsOf = (type) => type.anyOf ?? [type];

function kindOf(type) {
  if (typeof type !== 'string' || isObject(type)) return 'object';
  if (type.startsWith('"')) return 'string';
  return /^-?\d/.test(type) ? 'number' : type;
}

function show(type) {
  if (typeof type === 'string') return isObject(type) ? 'an object or a function' : type;
  return type.standard ?? type.anyOf?.map(show).join(' | ') ?? `[${type.tuple.map(show).join(', ')}]`;
}

export function breakingChanges(before, after) {
  const madeByThePackage = objectsFlowingOut(before);
  const visited = new Set();

  function compare(old, now, flow, place) {
    if (WIDEST.includes(now) && flow === 'in') return [];
    if ([...WIDEST, 'void'].includes(old) && flow === 'out') return [];
    // Nothing can be said of these. Their instances are compared instead.
    if ([old, now].includes('generic') && [old, now].every((type) => type === 'generic' || isObject(type))) return [];
    const changed = [`${place} was ${show(old)}, and is ${show(now)}`];
    if (old.anyOf !== undefined || now.anyOf !== undefined) return compareUnions(old, now, flow, place, changed);
    if (isObject(old) && isObject(now)) return compareObjects(old, now, flow, place);
    if (typeof old === 'string') return old === now || kindOf(old) === now ? [] : changed;
    const [narrow, wide] = flow === 'out' ? [now, old] : [old, now];
    if (old.standard !== now.standard && !WIDER_STANDARD[narrow.standard]?.includes(wide.standard)) return changed;
    if (old.tuple?.length !== now.tuple?.length) return changed;
    const [olds, nows] = [old, now].map((type) => type.tuple ?? type.of);
    return olds.slice(0, nows.length).flatMap((each, index) => compare(each, nows[index], flow, `${place}[]`));
  }

  /** A union may gain options, but a program is not ready to get a new kind of value, such as undefined. */
  function compareUnions(old, now, flow, place, changed) {
    const kinds = optionsOf(old).map(kindOf);
    if (flow === 'out' && optionsOf(now).some((option) => !kinds.includes(kindOf(option)))) return changed;
    return optionsOf(old).flatMap((option) => {
      if (flow === 'out' && option === 'undefined') return [];
      const candidates = optionsOf(now).filter((each) => kindOf(each) === kindOf(option));
      const breaks = closest(candidates, (each) => compare(option, each, flow, place));
      return breaks?.length === 0 || (breaks && kindOf(option) === 'object')
        ? breaks
        : [`${place} can no longer be ${show(option)}`];
    });
  }

  /** The breaks of the candidate that has the fewest. Trying the others leaves no pair marked as visited. */
  function closest(candidates, breaksOf) {
    let best;
    for (const candidate of candidates) {
      const size = visited.size;
      const breaks = breaksOf(candidate);
      if (breaks.length === 0) return breaks;
      for (const pair of [...visited].slice(size)) visited.delete(pair);
      if (breaks.length < (best?.length ?? Infinity)) best = breaks;
    }
    return best;
  }

  function compareObjects(oldId, nowId, givenFlow, place) {
    const [old, now] = [before.objects[oldId], after.objects[nowId]];
    // A program hands back the package's own instances, and makes none.
    const flow = old.isClass ? 'out' : givenFlow;
    const pair = [oldId, nowId, flow].join('\n');
    if (visited.has(pair)) return [];
    visited.add(pair);
    const breaks = [];
    for (const [name, member] of Object.entries(old.members ?? {})) {
      const [at, next] = [`${place}.${name}`, now.members?.[name]];
      if (next === undefined) breaks.push(`${at} is gone`);
      else if (flow === 'out' && next.isOptional && !member.isOptional) breaks.push(`${at} may now be missing`);
      else if (flow === 'in' && member.isOptional && !next.isOptional) breaks.push(`${at} is now required`);
      else breaks.push(...compare(member.type, next.type, flow, at));
    }
    if (flow === 'in' && !madeByThePackage.has(oldId)) {
      for (const [name, { isOptional }] of Object.entries(now.members ?? {})) {
        if (!isOptional && old.members?.[name] === undefined) breaks.push(`${place}.${name} is new and required`);
      }
    }
    if (old.index !== undefined) breaks.push(...compare(old.index, now.index ?? 'never', flow, `${place}[]`));
    for (const kind of ['calls', 'constructors']) {
      for (const signature of old[kind] ?? []) {
        const found = closest(now[kind] ?? [], (each) => compareSignatures(signature, each, flow, place));
        breaks.push(...(found ?? [`${place} can no longer be ${kind === 'calls' ? 'called' : 'constructed'}`]));
      }
    }
    return breaks;
  }

  function compareSignatures(old, now, flow, place) {
    const breaks = old.parameters.flatMap(({ name, type }, index) =>
      index < now.parameters.length
        ? compare(type, now.parameters[index].type, REVERSED[flow], `${place}(${name})`)
        : [`${place}(${name}) is gone`],
    );
    // A callback may be given more arguments, but a call may not need more.
    now.parameters.forEach(({ name, isOptional }, index) => {
      const wasRequired = index < old.parameters.length && !old.parameters[index].isOptional;
      if (flow === 'out' && !isOptional && !wasRequired) breaks.push(`${place}(${name}) is now required`);
    });
    return [...breaks, ...compare(old.returns, now.returns, flow, `${place}()`)];
  }

  const compareExports = (group, flow) =>
    Object.entries(before[group]).flatMap(([name, type]) =>
      name in after[group] ? compare(type, after[group][name], flow, name) : [`${name} is gone from the ${group}`],
    );
  return [...new Set([...compareExports('values', 'out'), ...compareExports('types', 'either')])];
}

/** These may gain members even where a program passes them in, since it may have them from the package. */
function objectsFlowingOut({ values, objects }) {
  const seen = { in: new Set(), out: new Set() };
  const visit = (type, flow) => {
    if (typeof type !== 'string') return (type.anyOf ?? type.tuple ?? type.of).forEach((each) => visit(each, flow));
    if (!isObject(type) || seen[flow].has(type)) return;
    seen[flow].add(type);
    const { members = {}, index = 'never', calls = [], constructors = [], isClass } = objects[type];
    const inner = isClass ? 'out' : flow;
    for (const each of [index, ...Object.values(members).map((member) => member.type)]) visit(each, inner);
    for (const { parameters, returns } of [...calls, ...constructors]) {
      visit(returns, inner);
      for (const parameter of parameters) visit(parameter.type, REVERSED[inner]);
    }
  };
  for (const type of Object.values(values)) visit(type, 'out');
  return seen.out;
}
