// Every option of a run, once. The checks, the defaults, the command line's flags, what `configure` may change and
// what is sent to worker threads all follow from this table. The types and the meanings are in `types.ts`.
import { checkCopyChoice } from '../../core/copying/choices.js';
import { isObject } from '../../core/copying/graph/object-graph.js';
import { checkSavingChoice } from '../../core/copying/saving.js';
import { isRecord } from '../../core/names.js';
import { SCHEDULER_NAMES } from '../../core/schedulers/catalogue.js';
import { mustBe, nameOr, oneOf, refuseMistake, type Check } from './checks.js';
import { PROTOCOL_NAMES } from './protocols.js';

export const ALLOCATORS = ['partition', 'blocks', 'hints', 'dynamic'] as const;
export const RELOCATORS = ['none', 'activity'] as const;
export const ACTIVITY_VIEWS = ['tracking', 'prediction', 'last', 'future'] as const;
export const FORMALISMS = ['parallel', 'classic'] as const;
const MOST_RING_BYTES = 1 << 20;

/** They stand for `Simulation`, `ParallelSimulation` and `VirtualCluster`. */
export type EngineName = 'one core' | 'threads' | 'virtual';

export interface OptionSpec {
  /** The engines that take it. The default is all. */
  readonly engines?: readonly EngineName[];
  /** It is not called for `undefined`. What depends on other options too is checked by the engine. */
  readonly check?: Check;
  readonly default?: unknown;
  /** The call that may change it later. What `configure` may change, `reset` may too. */
  readonly changedBy?: 'configure' | 'reset';
  /** Whether it belongs to the thread that controls the run, and is not sent to the workers. */
  readonly isControl?: true;
  /** Whether an engine with workers also takes a list with one for each. */
  readonly isPerWorker?: true;
  /** What it has no effect without. */
  readonly needs?: 'workers' | 'rollbacks';
  /** For an option that takes code. Code cannot cross threads, so a file that exports it may stand for it. */
  readonly plugIn?: PlugInSpec;
  /** The flag is the option's name with hyphens. One without a `value` is a switch. */
  readonly flag?: { readonly value?: string; readonly isNumber?: true; readonly help: string };
}

export interface PlugInSpec {
  readonly accepts: (exported: unknown) => boolean;
  /** What an error says of a file whose default export is not accepted. */
  readonly rule: string;
  /** If the option also takes a list of rows, which may come from a CSV file: what those are. */
  readonly rows?: 'assignments' | 'rules';
}

const WITH_WORKERS = ['threads', 'virtual'] as const;

const isFunction = (value: unknown): boolean => typeof value === 'function';
const isPositive = (value: unknown): boolean => typeof value === 'number' && value > 0;
const isScheduler = (value: unknown): boolean => isRecord(value) && isFunction(value.start);
const isCodeOrRows = (value: unknown): boolean => isFunction(value) || (Array.isArray(value) && value.every(isObject));
const isRingSize = (value: unknown): boolean =>
  Number(value) >= 8 && Number(value) <= MOST_RING_BYTES && Number.isInteger(Math.log2(Number(value)));
const trueOrFalse = mustBe('true or false', (value) => typeof value === 'boolean');
const wholeNumber = mustBe('a whole number', Number.isSafeInteger);

const TABLE = {
  seed: {
    check: wholeNumber,
    default: 1,
    changedBy: 'reset',
    flag: { value: '<number>', isNumber: true, help: 'for the random streams (default: 1)' },
  },
  formalism: {
    check: oneOf(FORMALISMS),
    default: 'parallel',
    flag: { value: '<name>', help: 'parallel or classic (default: parallel)' },
  },
  scheduler: {
    check: nameOr('scheduler', SCHEDULER_NAMES, 'a name, or an object with a start(times) method', isScheduler),
    default: 'polymorphic',
    changedBy: 'configure',
    isPerWorker: true,
    plugIn: { accepts: isScheduler, rule: 'must export, by default, an object with a start(times) method' },
    flag: { value: '<name|file>', help: 'see "warpdevs list"; for workers also a list, a,b,… (default: polymorphic)' },
  },
  checkScheduler: {
    check: trueOrFalse,
    default: false,
    changedBy: 'configure',
    flag: { help: 'run the scheduler beside a trusted one, and stop at its first wrong answer' },
  },
  copy: {
    check: (value) => refuseMistake('Options', checkCopyChoice(value)),
    default: 'deep',
    plugIn: { accepts: isFunction, rule: 'must export, by default, a function that copies a message' },
    flag: { value: '<name|file>', help: 'how object messages are copied: deep, none or msgpack (default: deep)' },
  },
  stateSaving: {
    check: (value, name) => refuseMistake('Options', checkSavingChoice(name, value)),
    default: 'deep',
    changedBy: 'configure',
    needs: 'rollbacks',
    plugIn: { accepts: isFunction, rule: 'must export, by default, a function that copies a value' },
    flag: {
      value: '<name|file>',
      help: 'how values are saved for a rollback: deep, msgpack, shallow or assign (default: deep)',
    },
  },
  checkRollback: {
    check: trueOrFalse,
    default: false,
    changedBy: 'configure',
    flag: { help: 'on one core, roll every step back and repeat it, and stop at the first difference' },
  },
  activity: {
    check: oneOf(['time', 'own']),
    flag: { value: '<measure>', help: "time, or the models' own (default: time)" },
  },
  resolution: {
    check: mustBe('a number > 0', (value) => isPositive(value) && value !== Infinity),
    flag: { value: '<time>', isNumber: true, help: 'snap every event time to a multiple of this' },
  },
  zeroTimeLimit: {
    check: mustBe(
      'a whole number > 0, or Infinity',
      (value) => isPositive(value) && Math.floor(Number(value)) === value,
    ),
    changedBy: 'configure',
    flag: { value: '<steps>', isNumber: true, help: 'the most steps at one instant' },
  },
  workers: {
    engines: WITH_WORKERS,
    flag: { value: '<number>', isNumber: true, help: 'split the models over this many workers' },
  },
  threads: {
    engines: ['threads'],
    flag: {
      value: '<number>',
      isNumber: true,
      help: 'threads for the workers (default: one each, up to the number of cores)',
    },
  },
  cluster: { engines: ['threads'], isControl: true },
  sync: {
    engines: ['threads'],
    check: oneOf(PROTOCOL_NAMES),
    changedBy: 'configure',
    flag: { value: '<protocol>', help: `${PROTOCOL_NAMES.join(' or ')} (default: whichever suits the model)` },
  },
  params: { engines: ['threads'], check: mustBe('an object', isRecord) },
  signal: {
    engines: ['threads'],
    check: mustBe('an AbortSignal', (value) => value instanceof AbortSignal),
    isControl: true,
  },
  memoize: {
    engines: WITH_WORKERS,
    check: trueOrFalse,
    default: false,
    changedBy: 'configure',
    needs: 'rollbacks',
    flag: { help: 'let optimistic workers reuse transitions that were rolled back' },
  },
  historyLimit: {
    engines: WITH_WORKERS,
    check: mustBe('a number of megabytes > 0', isPositive),
    default: 256,
    changedBy: 'configure',
    needs: 'rollbacks',
    flag: { value: '<megabytes>', isNumber: true, help: "for all optimistic workers' history together (default: 256)" },
  },
  allocator: {
    engines: WITH_WORKERS,
    check: nameOr('allocator', ALLOCATORS, 'a name, a list or a function', isCodeOrRows),
    needs: 'workers',
    plugIn: { accepts: isFunction, rule: 'must export a function by default', rows: 'assignments' },
    flag: {
      value: '<name|file>',
      help: 'partition, blocks, hints, dynamic, a .csv file or code (default: hints, or partition)',
    },
  },
  relocator: {
    engines: WITH_WORKERS,
    check: nameOr('relocator', RELOCATORS, 'a name, a list or a function', isCodeOrRows),
    needs: 'workers',
    plugIn: { accepts: isFunction, rule: 'must export a function by default', rows: 'rules' },
    flag: { value: '<name|file>', help: 'none, activity, a .csv file of rules, or code (default: none)' },
  },
  activityView: {
    engines: WITH_WORKERS,
    check: nameOr('activity view', ACTIVITY_VIEWS, 'a name', () => false),
    default: 'tracking',
    flag: { value: '<view>', help: 'what is balanced: tracking, prediction, last or future (default: tracking)' },
  },
  clusterSeed: { engines: ['virtual'], check: wholeNumber, default: 1 },
  ringBytes: { engines: ['virtual'], check: mustBe(`a power of two from 8 to ${MOST_RING_BYTES}`, isRingSize) },
  measuredCosts: { engines: ['virtual'] },
  tracers: { check: mustBe('a list', Array.isArray), isControl: true },
  interrupts: {
    check: mustBe('an iterable', (value) => isObject(value) && Symbol.iterator in value),
    isControl: true,
  },
  checkpoints: {
    check: mustBe('from checkpointFolder()', (value) => isRecord(value) && isFunction(value.write)),
    isControl: true,
  },
  restore: { check: mustBe('the bytes from save()', (value) => value instanceof Uint8Array), isControl: true },
  onWarning: { check: mustBe('a function', isFunction), isControl: true },
  origin: { isControl: true },
} satisfies Record<string, OptionSpec>;

/**
 * The name of an option of any engine.
 *
 * @useDeclaredType
 */
export type OptionName = keyof typeof TABLE;

/** The names of the options whose entries fit `Entry`. */
export type OptionWith<Entry> = { [Name in OptionName]: (typeof TABLE)[Name] extends Entry ? Name : never }[OptionName];

export const RUN_OPTIONS: Readonly<Record<OptionName, OptionSpec>> = TABLE;

const FOR_ALL_COMMANDS = ['seed', 'formalism', 'resolution'] as const;
const FOR_WORKERS = ['sync', 'stateSaving', 'memoize', 'historyLimit', 'allocator', 'relocator'] as const;

/** `warpdevs run` has the flag of every option. These commands have some of them, which they pass on to their runs. */
export const OPTIONS_OF_COMMANDS = {
  sweep: [...FOR_ALL_COMMANDS, 'zeroTimeLimit', 'scheduler', 'copy'],
  profile: [...FOR_ALL_COMMANDS, 'zeroTimeLimit'],
  speedup: [...FOR_ALL_COMMANDS, 'zeroTimeLimit', 'scheduler', 'copy', 'activity', 'activityView', ...FOR_WORKERS],
  submit: [...FOR_ALL_COMMANDS, 'scheduler', 'workers', 'sync', 'relocator'],
} satisfies Record<string, OptionName[]>;

/** The names of the options that pass `test`, in the order of the table. */
export function optionNames(test: (spec: OptionSpec) => boolean = () => true): OptionName[] {
  return (Object.keys(TABLE) as OptionName[]).filter((name) => test(RUN_OPTIONS[name]));
}

export function isForEngine({ engines }: OptionSpec, engine: EngineName): boolean {
  return engines === undefined || engines.includes(engine);
}
