import { TWO_WORKERS } from '../contenders.js';
import { times } from '../tables.js';
import { leastOf, valuesAt, type Experiment } from './figure.js';
import { benchFile, compare, MILLISECONDS, modelWith } from './runs.js';

const PAYLOADS = benchFile('models/payloads.ts');
const CUSTOM = benchFile('plug-ins/copy-fields.ts');
const ATTRIBUTES = { label: 'attributes of the object', scale: 'steps' } as const;

export const messageCopy: Experiment = (bench) => {
  const until = bench.pick(2000, 500);
  const series = compare(
    bench,
    bench.pick([1, 4, 16, 64], [1, 16]),
    (attributes) => modelWith(PAYLOADS, { attributes }, until),
    {
      none: ['--copy=none'],
      custom: [`--copy=${CUSTOM}`],
      deep: ['--copy=deep'],
      msgpack: ['--copy=msgpack'],
    },
  );
  const last = valuesAt(series, -1);
  return {
    ...{ name: 'message-copy', numbers: '4.8', title: 'Copying messages' },
    method: `64 nodes in a ring each send an object about once in a unit of time, until ${until}. The custom copy function uses the spread syntax.`,
    finding: 'Not copying is fastest, and a custom copy function is faster than the general ones.',
    tests: [leastOf(last) === 'none', last.custom < Math.min(last.deep, last.msgpack)],
    evidence: `With the largest message, the custom copy takes ${times(last.custom / last.none)} the time of not copying, \`deep\` ${times(last.deep / last.none)} and \`msgpack\` ${times(last.msgpack / last.none)}.`,
    panels: [{ title: '', across: ATTRIBUTES, up: MILLISECONDS, series }],
  };
};

export const stateSaving: Experiment = (bench) => {
  const until = bench.pick(3000, 1000);
  const ways = Object.entries({ custom: CUSTOM, deep: 'deep', msgpack: 'msgpack' });
  const series = compare(
    bench,
    bench.pick([1, 4, 16, 64], [1, 16]),
    (attributes) => [...modelWith(PAYLOADS, { attributes, place: 'state' }, until), ...TWO_WORKERS],
    Object.fromEntries(ways.map(([name, choice]) => [name, [`--state-saving=${choice}`]])),
  );
  const last = valuesAt(series, -1);
  return {
    ...{ name: 'state-saving', numbers: '4.9', title: 'Saving states' },
    method: `64 nodes on 2 Time Warp workers each change an object in their state about once in a unit of time, until ${until}.`,
    finding: 'A custom copy is fastest, and the general deep copy is slower than serializing.',
    tests: [leastOf(last) === 'custom', last.deep > last.msgpack],
    evidence: `With the largest state, \`deep\` takes ${times(last.deep / last.custom)} the time of a custom copy function, and \`msgpack\` ${times(last.msgpack / last.custom)}.`,
    panels: [{ title: '', across: ATTRIBUTES, up: MILLISECONDS, series }],
  };
};

export const memoization: Experiment = (bench) => {
  const until = bench.pick(160, 100);
  const series = compare(
    bench,
    bench.pick([1000, 10_000, 100_000, 1_000_000], [1000, 1_000_000]),
    (work) => [...modelWith(benchFile('models/heartbeats.ts'), { work }, until), ...TWO_WORKERS, '--allocator=blocks'],
    { 'not memoized': [], memoized: ['--memoize'] },
  );
  const [light, heavy] = [0, -1].map((place) => valuesAt(series, place)).map((at) => at['not memoized'] / at.memoized);
  return {
    ...{ name: 'memoization', numbers: '4.10', title: 'Memoization' },
    method: `\`bench/models/heartbeats.ts\` runs on 2 Time Warp workers with the block allocator, until ${until}. Most of its rollbacks do not change any result.`,
    finding: 'Memoization gains more, the heavier the transitions are.',
    tests: [heavy > 1.1 && heavy > light],
    evidence: `Memoization gives a speedup of ${times(light)} at the lightest load, and ${times(heavy)} at the heaviest.`,
    panels: [
      { title: '', across: { label: 'rounds of work in a transition', scale: 'steps' }, up: MILLISECONDS, series },
    ],
  };
};
