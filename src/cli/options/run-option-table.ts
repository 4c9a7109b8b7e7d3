// The options of a run that have a flag, and the protocols, as far as the command line needs to know them.
export type EngineName = 'one core' | 'threads' | 'virtual';
export type SharingCommand = 'sweep' | 'profile' | 'speedup' | 'submit';

export const PROTOCOLS = { optimistic: { rollsBack: true }, lockstep: { rollsBack: false } };
export const PROTOCOL_NAMES = ['optimistic', 'lockstep'] as const;
export const FORMALISMS = ['parallel', 'classic'] as const;
export const RELOCATORS = ['none', 'activity'] as const;

export interface OptionSpec {
  readonly engines?: readonly EngineName[];
  readonly needs?: 'workers' | 'rollbacks';
  readonly flag?: {
    readonly value?: string;
    readonly isNumber?: true;
    readonly help: string;
    readonly alsoFor?: readonly SharingCommand[];
  };
}

const WITH_WORKERS = ['threads', 'virtual'] as const;

const TABLE = {
  seed: {
    flag: {
      value: '<number>',
      isNumber: true,
      help: 'for the random streams (default: 1)',
      alsoFor: ['sweep', 'profile', 'speedup', 'submit'],
    },
  },
  formalism: {
    flag: {
      value: '<name>',
      help: 'parallel or classic (default: parallel)',
      alsoFor: ['sweep', 'profile', 'speedup', 'submit'],
    },
  },
  scheduler: {
    flag: {
      value: '<name|file>',
      help: 'see "warpdevs list"; for workers also a list, a,b,… (default: polymorphic)',
      alsoFor: ['sweep', 'speedup', 'submit'],
    },
  },
  checkScheduler: { flag: { help: 'run the scheduler beside a trusted one, and stop at its first wrong answer' } },
  copy: {
    flag: {
      value: '<name|file>',
      help: 'how object messages are copied: deep, none or msgpack (default: deep)',
      alsoFor: ['sweep', 'speedup'],
    },
  },
  stateSaving: {
    needs: 'rollbacks',
    flag: {
      value: '<name|file>',
      help: 'how values are saved for a rollback: deep, msgpack, shallow or assign (default: deep)',
      alsoFor: ['speedup'],
    },
  },
  checkRollback: {
    flag: { help: 'on one core, roll every step back and repeat it, and stop at the first difference' },
  },
  activity: { flag: { value: '<measure>', help: "time, or the models' own (default: time)", alsoFor: ['speedup'] } },
  resolution: {
    flag: {
      value: '<time>',
      isNumber: true,
      help: 'snap every event time to a multiple of this',
      alsoFor: ['sweep', 'profile', 'speedup', 'submit'],
    },
  },
  zeroTimeLimit: {
    flag: {
      value: '<steps>',
      isNumber: true,
      help: 'the most steps at one instant',
      alsoFor: ['sweep', 'profile', 'speedup'],
    },
  },
  workers: {
    engines: WITH_WORKERS,
    flag: { value: '<number>', isNumber: true, help: 'split the models over this many workers', alsoFor: ['submit'] },
  },
  threads: {
    engines: ['threads'],
    flag: {
      value: '<number>',
      isNumber: true,
      help: 'threads for the workers (default: one each, up to the number of cores)',
    },
  },
  sync: {
    engines: ['threads'],
    flag: {
      value: '<protocol>',
      help: `${PROTOCOL_NAMES.join(' or ')} (default: whichever suits the model)`,
      alsoFor: ['speedup', 'submit'],
    },
  },
  memoize: {
    engines: WITH_WORKERS,
    needs: 'rollbacks',
    flag: { help: 'let optimistic workers reuse transitions that were rolled back', alsoFor: ['speedup'] },
  },
  historyLimit: {
    engines: WITH_WORKERS,
    needs: 'rollbacks',
    flag: {
      value: '<megabytes>',
      isNumber: true,
      help: "for all optimistic workers' history together (default: 256)",
      alsoFor: ['speedup'],
    },
  },
  allocator: {
    engines: WITH_WORKERS,
    needs: 'workers',
    flag: {
      value: '<name|file>',
      help: 'partition, blocks, hints, dynamic, a .csv file or code (default: hints, or partition)',
      alsoFor: ['speedup'],
    },
  },
  relocator: {
    engines: WITH_WORKERS,
    needs: 'workers',
    flag: {
      value: '<name|file>',
      help: 'none, activity, a .csv file of rules, or code (default: none)',
      alsoFor: ['speedup', 'submit'],
    },
  },
  activityView: {
    engines: WITH_WORKERS,
    flag: {
      value: '<view>',
      help: 'what is balanced: tracking, prediction, last or future (default: tracking)',
      alsoFor: ['speedup'],
    },
  },
} satisfies Record<string, OptionSpec>;

export type OptionName = keyof typeof TABLE;

export const RUN_OPTIONS: Readonly<Record<OptionName, OptionSpec>> = TABLE;

export function optionNames(test: (spec: OptionSpec) => boolean): OptionName[] {
  return (Object.keys(TABLE) as OptionName[]).filter((name) => test(RUN_OPTIONS[name]));
}

export function isForEngine({ engines }: OptionSpec, engine: EngineName): boolean {
  return engines === undefined || engines.includes(engine);
}
