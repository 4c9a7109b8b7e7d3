import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Report } from 'warpdevs';
import { argumentsOf, checkResult, nameOf, type Case, type Workload } from './workloads.js';

export const CLI = fileURLToPath(new URL('../dist/src/cli/main.js', import.meta.url));
export const TWO_WORKERS = ['--workers', '2', '--sync', 'optimistic'];
export const LOADER = new URL('../dist/src/formats/loader/register.js', import.meta.url).href;

export interface Timing {
  readonly setup: number;
  readonly simulate: number;
}

/** Something that runs a workload once, in a fresh process. It gives undefined for a workload that it does not have. */
export interface Contender {
  readonly name: string;
  readonly run: (workload: Workload) => Timing | undefined;
}

export function runNode(args: readonly string[]): { stdout: string; stderr: string } {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: Infinity });
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${stderr}`);
  return { stdout, stderr };
}

/** `file` stands in for the built-in model. */
export function warpdevs(name: string, flags: readonly string[] = [], file?: string): Contender {
  const run = (workload: Workload): Timing => {
    const { stdout } = runNode([CLI, 'run', file ?? workload.model, ...argumentsOf(workload), ...flags, '--json']);
    const report = JSON.parse(stdout) as Report & Pick<Workload, 'summary'>;
    checkResult(workload, report);
    return report.seconds;
  };
  return { name, run };
}

/** From `NAME=COMMAND`. The command ends with status 2 for a workload that it does not have. */
export function peer(option: string): Contender {
  const [, name, command] = /^([^=]+)=(.+)$/s.exec(option) ?? [];
  if (command === undefined) throw new Error(`--peer takes NAME=COMMAND, not ${JSON.stringify(option)}`);
  const run = (workload: Workload): Timing | undefined => {
    const line = `${command} ${nameOf(workload)} ${workload.until ?? Infinity}`;
    const { status, stdout, stderr } = spawnSync(line, { shell: true, encoding: 'utf8' });
    if (status === 2) return undefined;
    if (status !== 0) throw new Error(`The peer ${name} failed on ${nameOf(workload)}:\n${stderr}`);
    const { messages, setup, simulate } = parseAnswer(stdout);
    if (typeof setup !== 'number' || typeof simulate !== 'number') {
      throw new Error(
        `The peer ${name} must print {"messages", "setup", "simulate"} as JSON, not: ${stdout.slice(0, 200)}`,
      );
    }
    if (messages !== workload.messages) {
      throw new Error(
        `The peer ${name} counted ${String(messages)} messages on ${nameOf(workload)}, not ${workload.messages}`,
      );
    }
    return { setup, simulate };
  };
  return { name, run };
}

function parseAnswer(text: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    return {};
  }
}

/** adevs has no results for some cases, so a run on one core says what is right. */
export function withResult(given: Case, file = given.model): Workload {
  const { stdout } = runNode([CLI, 'run', file, ...argumentsOf(given), '--json']);
  const { transitions, messages, summary } = JSON.parse(stdout) as Report & Pick<Workload, 'summary'>;
  return { ...given, transitions, messages, summary, headline: false };
}
