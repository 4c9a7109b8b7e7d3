// The options of `simulation/options/table.ts` that a client may set. The run spec, the session and the page's form all
// follow this file. An option that takes code is limited to its built-in names, since a file could lie outside the folder.
import { SCHEDULER_NAMES } from '../../core/schedulers/catalogue.js';
import { PROTOCOL_NAMES } from '../../simulation/options/protocols.js';
import {
  FORMALISMS,
  isForEngine,
  RELOCATORS,
  RUN_OPTIONS,
  type EngineName,
  type OptionName,
} from '../../simulation/options/table.js';
import { z } from '../../vendor/zod.js';

export const servedOptions = z
  .object({
    seed: z.int(),
    formalism: z.enum(FORMALISMS),
    resolution: z.number().positive(),
    // The engine checks the name itself, and suggests the nearest one.
    scheduler: z.string().regex(/^[a-z\d-]+$/, 'expected the name of a built-in scheduler'),
    workers: z.int().min(1).max(64),
    sync: z.enum(PROTOCOL_NAMES),
    relocator: z.enum(RELOCATORS),
  } satisfies Partial<Record<OptionName, z.ZodType>>)
  .partial();

type ServedOptions = z.infer<typeof servedOptions>;

/** A field of the page's form: a list of choices, or else a number. */
export type FormOption = { readonly name: keyof ServedOptions; readonly label: string } & (
  | {
      /** The choice "automatic" leaves the option out. */
      readonly choices: readonly string[];
      /** Whether the list is disabled for a run on one core. */
      readonly needsWorkers: boolean;
    }
  | {
      readonly placeholder: string;
      /** How an error about the entry starts. */
      readonly subject: string;
    }
);

/** The page gets these from the server with the catalogue, so that its bundle holds nothing of the engine. */
export const FORM_OPTIONS: readonly FormOption[] = [
  { name: 'seed', label: 'Seed', placeholder: String(RUN_OPTIONS.seed.default), subject: 'The seed' },
  choiceField('scheduler', 'Scheduler', SCHEDULER_NAMES),
  choiceField('formalism', 'Formalism', ['automatic', ...FORMALISMS]),
  { name: 'workers', label: 'Workers', placeholder: '1', subject: 'Workers' },
  choiceField('sync', 'Protocol', ['automatic', ...PROTOCOL_NAMES]),
  choiceField('relocator', 'Relocator', RELOCATORS),
];

function choiceField(name: keyof ServedOptions, label: string, choices: readonly string[]): FormOption {
  return { name, label, choices, needsWorkers: !isForEngine(RUN_OPTIONS[name], 'one core') };
}

/** Picks from a run's spec the options that an engine takes. */
export function optionsForEngine(spec: ServedOptions, engine: EngineName): ServedOptions {
  const names = servedOptions.keyof().options.filter((name) => isForEngine(RUN_OPTIONS[name], engine));
  return Object.fromEntries(names.map((name) => [name, spec[name]]));
}
