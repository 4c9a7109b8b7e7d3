// Turns a CPU profile of V8 into the tree that a flame graph draws. The profile has a node for each call path, and lists
// the node that was running at each sample. In the tree, a frame's samples are its own plus those of its children.

/** The parts of a `.cpuprofile` file that are used here. It is a `Profiler.Profile` of the Chrome DevTools Protocol. */
export interface CpuProfile {
  /** The first is the root. */
  readonly nodes: readonly ProfileNode[];
  readonly samples: readonly number[];
}

interface ProfileNode {
  readonly id: number;
  readonly callFrame: { readonly functionName: string; readonly url: string; readonly lineNumber: number };
  readonly children?: readonly number[];
}

/** Whose code a function is, which gives its frames their colour. */
export type Origin = 'model' | 'generated' | 'warpdevs' | 'runtime';

/** A function, as it was called along one path. */
export interface Frame {
  readonly name: string;
  /** Its file and line. It is empty for what has no source, such as the garbage collector. */
  readonly place: string;
  readonly origin: Origin;
  /** The samples that were taken in this function or in those that it called. */
  readonly samples: number;
  /** In order of name, so that two graphs of one model look alike. */
  readonly children: readonly Frame[];
}

/** `locate` says how to show the script at a URL. Samples in which the thread was waiting are left out. */
export function callTreeOf(profile: CpuProfile, locate: (url: string) => { file: string; origin: Origin }): Frame {
  const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
  const ownSamples = new Map<number, number>();
  for (const id of profile.samples) ownSamples.set(id, (ownSamples.get(id) ?? 0) + 1);

  // V8 records at most 255 calls of a stack, so this recursion stays shallow.
  function frameOf({ id, callFrame: { functionName, url, lineNumber }, children: ids = [] }: ProfileNode): Frame {
    const children = ids
      .flatMap((child) => nodes.get(child) ?? [])
      .filter(({ callFrame }) => callFrame.functionName !== '(idle)' || callFrame.url !== '')
      .map(frameOf)
      .filter(({ samples }) => samples > 0)
      .sort((one, other) => one.name.localeCompare(other.name, 'en'));
    const { file, origin } = locate(url);
    const place = file === '' || lineNumber < 0 ? file : `${file}:${lineNumber + 1}`;
    const samples = children.reduce((sum, child) => sum + child.samples, ownSamples.get(id) ?? 0);
    return { name: functionName || '(anonymous)', place, origin, samples, children };
  }

  return { ...frameOf(profile.nodes[0]), name: 'all' };
}
