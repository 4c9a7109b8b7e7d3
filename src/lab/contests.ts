import { COPY_NAMES } from '../model/copying/choices.js';
import { SAVING_NAMES } from '../model/copying/saving.js';
import { messageOf } from '../model/errors.js';
import { SCHEDULER_NAMES } from '../schedulers/catalogue.js';
import { rank, type Candidate, type Standing } from './ranking.js';
import { TimeIsUp, type Runner } from './runner.js';
import type { Survey } from './survey.js';

const TWO_WORKERS = ['--workers', '2', '--sync', 'optimistic'];
/** For `--check-rollback`, in times the run with deep saving, and in seconds. */
const CHECKING_FACTOR = 20;
const CHECKING_SECONDS = 10;

/** The user's files. */
export interface Own {
  readonly scheduler: readonly string[];
  readonly copy: readonly string[];
  readonly stateSaving: readonly string[];
}

export interface Contest {
  readonly flag: '--scheduler' | '--copy' | '--state-saving';
  /** Why it was not held. */
  readonly skipped?: string;
  readonly standings: readonly Standing[];
  /** The default, unless another is measurably faster. */
  readonly choice: string;
  readonly isDefault: boolean;
}

/** Each varies one option, and leaves the others at their defaults, or at the user's first copy function. */
export async function holdContests(runner: Runner, survey: Survey, own: Own, samples: number): Promise<Contest[]> {
  const ownCopy = own.copy.slice(0, 1).flatMap((file) => ['--copy', file]);
  const hold = async (
    flag: Contest['flag'],
    names: readonly string[],
    others: readonly string[],
  ): Promise<Standing[]> => {
    const candidates = [...new Set(names)].map((name): Candidate => ({ name, flags: [...others, flag, name] }));
    return rank(runner, candidates, survey.digest, samples);
  };
  const schedulers = await hold('--scheduler', [...SCHEDULER_NAMES, ...own.scheduler], ownCopy);
  const noCopies = survey.copies === 0 ? 'no message is an object whose ports leave the choice open' : undefined;
  const copies = noCopies === undefined ? await hold('--copy', [...COPY_NAMES, ...own.copy], []) : [];
  const noValues = survey.hasValuesToSave ? undefined : 'no state has a value whose field leaves the choice open';
  const noSaving = survey.isDynamic ? 'a structure that changes cannot run on workers' : noValues;
  const savings =
    noSaving === undefined
      ? await hold('--state-saving', [...SAVING_NAMES, ...own.stateSaving], [...TWO_WORKERS, ...ownCopy])
      : [];
  return [
    conclude('--scheduler', 'polymorphic', schedulers),
    conclude('--copy', 'deep', copies, noCopies),
    conclude('--state-saving', 'deep', checkSavings(runner, savings, ownCopy), noSaving),
  ];
}

function conclude(flag: Contest['flag'], usual: string, standings: readonly Standing[], skipped?: string): Contest {
  const ranked = standings.filter(({ problem }) => problem === undefined);
  const isDefault = ranked.length === 0 || ranked.some(({ name, tiesWithBest }) => name === usual && tiesWithBest);
  return {
    flag,
    skipped,
    standings: [...ranked, ...standings.filter((each) => !ranked.includes(each))],
    choice: isDefault ? usual : ranked[0].name,
    isDefault,
  };
}

/** A run that happens to have few rollbacks says nothing on whether its saving is sound. */
function checkSavings(runner: Runner, standings: readonly Standing[], others: readonly string[]): Standing[] {
  const limit = CHECKING_SECONDS + CHECKING_FACTOR * Math.max(0, ...standings.map(({ seconds = 0 }) => seconds));
  const checked = standings.map((standing): Standing => {
    const { name, flags, problem } = standing;
    try {
      if (name !== 'deep' && problem === undefined) {
        runner.run([...others, '--check-rollback', '--state-saving', name], limit);
      }
      return standing;
    } catch (error) {
      const reason = error instanceof TimeIsUp ? 'took too long' : `failed: ${messageOf(error)}`;
      return { name, flags, samples: [], tiesWithBest: false, problem: `--check-rollback ${reason}` };
    }
  });
  // If the fastest is out, only the margins are left to tell who ties with the next.
  const best = checked.find(({ problem }) => problem === undefined);
  if (best === undefined || best === standings[0]) return checked;
  const reach = (best.seconds ?? 0) + (best.marginSeconds ?? 0);
  return checked.map((each) => ({
    ...each,
    tiesWithBest: (each.seconds ?? Infinity) - (each.marginSeconds ?? 0) <= reach,
  }));
}
