// The options that every engine takes, as users see them. Their checks and defaults are in `table.ts`.
import type { CopyChoice, CopyName } from '../../core/copying/choices.js';
import type { SavingName } from '../../core/copying/saving.js';
import type { SchedulerName } from '../../core/schedulers/catalogue.js';
import type { Scheduler } from '../../core/schedulers/scheduler.js';
import type { CheckpointStore } from '../control/checkpointer.js';
import type { Origin } from '../../core/checkpoints/identity.js';
import type { Tracer } from '../../core/tracing/tracer.js';
import type { OptionWith } from './table.js';

/** How the models are run. */
export interface EngineOptions {
  /** The seed of the models' random streams. The default is 1. */
  readonly seed?: number;
  /** Parallel DEVS, which is the default, or Classic DEVS, in which one imminent model acts at a time. */
  readonly formalism?: 'parallel' | 'classic';
  /** The event queue: the name of a built-in one, or your own. The default is `polymorphic`. */
  readonly scheduler?: SchedulerName | Scheduler;
  /** Runs the scheduler beside a trusted one, and fails at its first wrong answer. */
  readonly checkScheduler?: boolean;
  /** How an object message is copied for each receiver, unless its port says so. The default is `deep`. */
  readonly copy?: CopyChoice<never> | ((message: never) => unknown);
  /** How a `field.value` is saved for a rollback, unless the field says so. The default is `deep`. */
  readonly stateSaving?: SavingName | ((value: never) => unknown);
  /** Rolls every step back and repeats it, and fails at the first difference. */
  readonly checkRollback?: boolean;
  /** Measures each model's activity: its `time` in transitions, or its `own` measure. Messages are counted too. */
  readonly activity?: 'time' | 'own';
  /** Snaps every event time to a multiple of this number. */
  readonly resolution?: number;
  /** The most steps at one instant. The default is 100,000, plus 2 for each atomic model (Classic DEVS: 100 each). */
  readonly zeroTimeLimit?: number;
}

/** The same options in a form that can cross threads: code is named by the file that exports it by default. */
export interface PortableOptions extends Omit<EngineOptions, 'scheduler' | 'copy' | 'stateSaving'> {
  /** The name of a built-in scheduler, or the file of your own. The default is `polymorphic`. */
  readonly scheduler?: SchedulerName | (string & {}) | URL;
  /** How an object message is copied, as a name or the file of a function. The default is `deep`. */
  readonly copy?: CopyName | (string & {}) | URL;
  /** How a `field.value` is saved for a rollback, as a name or the file of a function. The default is `deep`. */
  readonly stateSaving?: SavingName | (string & {}) | URL;
}

/** What goes into a run and comes out of it. These options stay on the thread that controls the run. */
export interface ControlOptions {
  /** The tracers that receive every event from the start. */
  readonly tracers?: readonly Tracer[];
  /** Messages from outside, in order of time. They are read only as they are needed. */
  readonly interrupts?: Iterable<Interrupt>;
  /** Where the run saves checkpoints at intervals, and looks for one to resume. `checkpointFolder` makes one. */
  readonly checkpoints?: CheckpointStore;
  /** What `save()` returned. The run goes on from there. */
  readonly restore?: Uint8Array;
  /** Is told of mistakes in the model that do not stop the run, each once. The default prints them with `console.warn`. */
  readonly onWarning?: (message: string) => void;
  /** @internal The model file, which a checkpoint must match. */
  readonly origin?: Origin;
}

/** The options of a `Simulation`. All may be left out. */
export interface SimulationOptions extends EngineOptions, ControlOptions {}

/** Those of an engine's options that `configure` may change between two runs. */
export type Changeable<Options> = Pick<Options, OptionWith<{ changedBy: 'configure' }> & keyof Options>;

/** A message from outside, for any input of any model. */
export interface Interrupt {
  /** The simulated time at which it arrives. */
  readonly time: number;
  /** The dotted path of the model that gets it. The root's path is empty. */
  readonly path: string;
  /** The name of the input, such as `job` or `link[2]`. */
  readonly input: string;
  /** The message itself. */
  readonly value: unknown;
  /** Where it comes from, such as a file and a line. Errors about it start with this. */
  readonly place?: string;
}
