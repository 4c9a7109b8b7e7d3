// The comparisons that `warpdevs profile` makes: of the schedulers, the ways of copying messages, and the ways of
// saving state.
import { COPY_NAMES } from '../../core/copying/choices.js';
import { SAVING_NAMES } from '../../core/copying/saving.js';
import { messageOf } from '../../core/errors.js';
import { SCHEDULER_NAMES } from '../../core/schedulers/catalogue.js';
import { PROTOCOL_NAMES, PROTOCOLS, type Sync } from '../../simulation/options/protocols.js';
import { RUN_OPTIONS, type OptionSpec } from '../../simulation/options/table.js';
import type { LoadMonitor } from '../timing/machine-load.js';
import { TimeLimitError, type ProcessRunner } from '../timing/process-runner.js';
import { timeCandidates, type Candidate, type TimedCandidate } from './candidate-timing.js';
import { rankResults, type RankedResult } from './ranking.js';
import type { Workload } from './workload.js';

/** State is saved only for rollbacks, so the ways of saving are timed on this many workers under Time Warp. */
export const SAVING_WORKERS = 2;
const ROLLBACK_PROTOCOL = PROTOCOL_NAMES.find((name) => PROTOCOLS[name].rollsBack) as Sync;
const SAVING_FLAGS = ['--workers', String(SAVING_WORKERS), '--sync', ROLLBACK_PROTOCOL];
/** A run with `--check-rollback` may take this many times as long as the slowest timed run, plus `CHECKING_SECONDS`. */
const CHECKING_FACTOR = 20;
const CHECKING_SECONDS = 10;

/** The user's own files that join each comparison. */
export interface UserPlugIns {
  readonly scheduler: readonly string[];
  readonly copy: readonly string[];
  readonly stateSaving: readonly string[];
}

/** The ranked choices for one option. Its fields appear in the JSON report. */
export interface Comparison {
  readonly flag: '--scheduler' | '--copy' | '--state-saving';
  /** Why the comparison does not apply to this model, if it does not. */
  readonly skipped?: string;
  readonly standings: readonly RankedResult[];
  /** The recommendation. It is the default, unless another choice is measurably faster. */
  readonly choice: string;
  readonly isDefault: boolean;
}

/**
 * Runs the three comparisons. Each varies one option and leaves the others at their defaults, except that the user's
 * first copy function, if there is one, replaces the default.
 */
export async function compareChoices(
  runner: ProcessRunner,
  workload: Workload,
  plugIns: UserPlugIns,
  samples: number,
  monitor: LoadMonitor,
): Promise<Comparison[]> {
  const ownCopy = plugIns.copy.slice(0, 1).flatMap((file) => ['--copy', file]);
  const timeChoices = async (
    flag: Comparison['flag'],
    names: readonly string[],
    others: readonly string[],
  ): Promise<TimedCandidate[]> => {
    const candidates = [...new Set(names)].map((name): Candidate => ({ name, flags: [...others, flag, name] }));
    return timeCandidates(runner, candidates, workload.digest, samples);
  };
  const schedulers = await timeChoices('--scheduler', [...SCHEDULER_NAMES, ...plugIns.scheduler], ownCopy);
  const noCopies = workload.copies === 0 ? 'no message is an object whose ports leave the choice open' : undefined;
  const copies = noCopies === undefined ? await timeChoices('--copy', [...COPY_NAMES, ...plugIns.copy], []) : [];
  const noValues = workload.hasValuesToSave ? undefined : 'no state has a value whose field leaves the choice open';
  const noSaving = workload.isDynamic ? 'a structure that changes cannot run on workers' : noValues;
  const savings =
    noSaving === undefined
      ? await timeChoices('--state-saving', [...SAVING_NAMES, ...plugIns.stateSaving], [...SAVING_FLAGS, ...ownCopy])
      : [];
  const rank = (results: readonly TimedCandidate[]): RankedResult[] => rankResults(results, monitor.load.isBusy);
  const soundSavings = checkSavings(runner, savings, ownCopy);
  return [
    conclude('--scheduler', RUN_OPTIONS.scheduler, rank(schedulers)),
    conclude('--copy', RUN_OPTIONS.copy, rank(copies), noCopies),
    conclude('--state-saving', RUN_OPTIONS.stateSaving, rank(soundSavings), noSaving),
  ];
}

/** Picks the choice to recommend for an option. */
function conclude(
  flag: Comparison['flag'],
  option: OptionSpec,
  standings: readonly RankedResult[],
  skipped?: string,
): Comparison {
  const defaultChoice = String(option.default);
  const best = standings.find(({ problem }) => problem === undefined);
  const isDefault =
    best === undefined || standings.some(({ name, tiesWithBest }) => name === defaultChoice && tiesWithBest);
  return { flag, skipped, standings, choice: isDefault ? defaultChoice : best.name, isDefault };
}

/**
 * Disqualifies the ways of saving that fail `--check-rollback`. The right digest alone proves little, since a timed run
 * may happen to have few rollbacks.
 */
function checkSavings(
  runner: ProcessRunner,
  results: readonly TimedCandidate[],
  others: readonly string[],
): TimedCandidate[] {
  const limit = CHECKING_SECONDS + CHECKING_FACTOR * Math.max(0, ...results.map(({ seconds = 0 }) => seconds));
  return results.map((result): TimedCandidate => {
    const { name, flags, problem } = result;
    try {
      // Deep saving is always sound.
      if (name !== 'deep' && problem === undefined) {
        runner.run([...others, '--check-rollback', '--state-saving', name], limit);
      }
      return result;
    } catch (error) {
      const reason = error instanceof TimeLimitError ? 'took too long' : `failed: ${messageOf(error)}`;
      return { name, flags, samples: [], problem: `--check-rollback ${reason}` };
    }
  });
}
