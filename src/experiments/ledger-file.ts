// JSON Lines: a header, then a line for each finished replication. Lines are only appended, so a killed process can
// tear the last one at most. Failures are not saved, and so are tried again.
import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { writeAtomically } from '../loading/atomic-write.js';
import { FileError, messageOf, show, UsageError } from '../model/errors.js';
import { isRecord } from '../model/names.js';
import { checkFacts, type Facts } from './identity.js';
import type { Outcome } from './replication.js';
import type { Ledger } from './sweep.js';

const FORMAT = 'warpdevs sweep';
const VERSION = 1;

/** Values are text, because JSON has no NaN and no Infinity. */
type Entry = [point: number, replication: number, measures: [string, string][], warnings: readonly string[]];

export class LedgerFile implements Ledger {
  readonly warnings: string[] = [];
  private readonly saved = new Map<string, Outcome>();

  /** Goes on with the file if it exists. */
  constructor(
    private readonly path: string,
    facts: Facts,
  ) {
    if (!existsSync(path)) {
      this.attempt(() => writeAtomically(path, `${JSON.stringify({ format: FORMAT, version: VERSION, facts })}\n`));
      return;
    }
    const [header, ...lines] = this.attempt(() => splitLines(readFileSync(path)));
    checkFacts(this.readHeader(header), facts, path);
    for (const [index, line] of lines.entries()) {
      if (line.trim() !== '' && !this.readEntry(line)) {
        this.warnings.push(`${path}:${index + 2} is damaged, and is passed over.`);
      }
    }
    if (lines.at(-1) !== '') this.attempt(() => appendFileSync(path, '\n'));
  }

  find(point: number, replication: number): Outcome | undefined {
    return this.saved.get(`${point} ${replication}`);
  }

  add(point: number, replication: number, outcome: Outcome): void {
    if ('error' in outcome) return;
    const run: Entry = [
      point,
      replication,
      outcome.measures.map(([name, value]) => [name, `${value}`]),
      outcome.warnings,
    ];
    this.attempt(() => appendFileSync(this.path, `${JSON.stringify({ run, check: checksumOf(run) })}\n`));
  }

  private readHeader(line: string): Facts {
    const { format, version, facts } = parseRecord(line);
    if (format === FORMAT && version !== VERSION) {
      throw new UsageError(`${this.path} has version ${show(version)}, and this warpdevs reads version ${VERSION}`);
    }
    if (format !== FORMAT || !isRecord(facts)) throw new UsageError(`${this.path} is not a saved sweep`);
    return facts as Facts;
  }

  private readEntry(line: string): boolean {
    const { run, check } = parseRecord(line);
    if (run === undefined || check !== checksumOf(run)) return false;
    const [point, replication, texts, warnings] = run as Entry;
    this.saved.set(`${point} ${replication}`, {
      measures: texts.map(([name, text]) => [name, Number(text)]),
      warnings,
    });
    return true;
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (cause) {
      throw new FileError(`Cannot keep the sweep in ${this.path}: ${messageOf(cause)}`, { cause });
    }
  }
}

/** The whole file may be too long for one string. */
function splitLines(bytes: Buffer): string[] {
  const lines: string[] = [];
  for (let start = 0; start <= bytes.length;) {
    const found = bytes.indexOf('\n', start);
    const end = found < 0 ? bytes.length : found;
    lines.push(bytes.toString('utf8', start, end));
    start = end + 1;
  }
  return lines;
}

function parseRecord(line: string): Record<string, unknown> {
  try {
    const parsed: unknown = JSON.parse(line.trim());
    return isRecord(parsed) ? parsed : {};
  } catch {
    return {};
  }
}

function checksumOf(run: unknown): string {
  return createHash('sha256').update(JSON.stringify(run)).digest('hex').slice(0, 8);
}
