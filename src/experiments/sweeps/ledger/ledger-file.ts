// The ledger of a sweep, in JSON Lines: a header, and then a line with a checksum for each finished replication. Lines
// are only ever appended, so a killed process can damage the last line at most. Failed replications are not saved, and
// so a resumed sweep tries them again.
//
// Version 2 adds to the header the hashes of the model's files and the fingerprint of `Math`. A process with another
// fingerprint that resumes the sweep adds a line with its own. A file of version 1 is continued in its own format.
import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { differingFunctions, mathFingerprint, type MathFingerprint } from '../../../../native-free/math-fingerprint.js';
import { FileError, messageOf, show, UsageError } from '../../../core/errors.js';
import { isRecord } from '../../../core/names.js';
import { writeAtomically } from '../../../files/writing/atomic-write.js';
import type { Outcome } from '../replication.js';
import type { Ledger } from '../sweep.js';
import { checkFacts, checkInputs, type Facts } from './identity.js';
import type { InputFile } from './input-file.js';

const FORMAT = 'warpdevs sweep';
const VERSION = 2;

/** One finished replication. Its values are stored as text, because JSON has no NaN and no Infinity. */
type Entry = [point: number, replication: number, measures: [string, string][], warnings: readonly string[]];

interface Header {
  readonly facts: Facts;
  readonly files?: Facts;
  readonly math?: MathFingerprint;
}

/** A ledger that is kept in a file. */
export class LedgerFile implements Ledger {
  readonly warnings: string[] = [];
  private readonly saved = new Map<string, Outcome>();
  /** The fingerprints of `Math` of the processes that have written to the file. */
  private readonly fingerprints: MathFingerprint[] = [];
  private isFingerprintSaved = true;

  /** Creates the file, or reads it if it exists. Throws if it belongs to another sweep. */
  constructor(
    private readonly path: string,
    facts: Facts,
    inputs: readonly InputFile[],
  ) {
    if (!existsSync(path)) {
      const files = Object.fromEntries(inputs.map(({ name, hash }) => [name, hash]));
      const header = { format: FORMAT, version: VERSION, facts, files, math: mathFingerprint() };
      this.attempt(() => writeAtomically(path, `${JSON.stringify(header)}\n`));
      return;
    }
    const [header, ...lines] = this.attempt(() => splitLines(readFileSync(path)));
    const saved = this.readHeader(header);
    checkFacts(saved.facts, facts, path);
    if (saved.files !== undefined) this.warnings.push(...checkInputs(saved.files, inputs, path));
    else if (inputs.length > 1) {
      this.warnings.push(`${path} has version 1, so edits to the files that the model needs cannot be noticed.`);
    }
    if (saved.math !== undefined) this.fingerprints.push(saved.math);
    for (const [index, line] of lines.entries()) {
      if (line.trim() !== '' && !this.readEntry(line)) {
        this.warnings.push(`${path}:${index + 2} is damaged, and is passed over.`);
      }
    }
    this.compareMath();
    // New entries must not be joined to a last line that was cut off.
    if (lines.at(-1) !== '') this.attempt(() => appendFileSync(path, '\n'));
  }

  find(point: number, replication: number): Outcome | undefined {
    return this.saved.get(`${point} ${replication}`);
  }

  add(point: number, replication: number, outcome: Outcome): void {
    if ('error' in outcome) return;
    if (!this.isFingerprintSaved) {
      this.attempt(() => appendFileSync(this.path, `${JSON.stringify({ math: mathFingerprint() })}\n`));
      this.isFingerprintSaved = true;
    }
    const run: Entry = [
      point,
      replication,
      outcome.measures.map(([name, value]) => [name, `${value}`]),
      outcome.warnings,
    ];
    this.attempt(() => appendFileSync(this.path, `${JSON.stringify({ run, check: checksumOf(run) })}\n`));
  }

  private compareMath(): void {
    const differences = this.fingerprints.map((saved) => differingFunctions(saved, mathFingerprint()));
    const names = [...new Set(differences.flat())];
    if (names.length === 0) return;
    this.isFingerprintSaved = differences.some(({ length }) => length === 0);
    this.warnings.push(
      `${this.path} was saved by a Node or a processor with other results for ${names.join(', ')}. ` +
        'If the model calls those, its saved runs may differ from those made here.',
    );
  }

  private readHeader(line: string): Header {
    const { format, version, facts, files, math } = parseRecord(line);
    if (format === FORMAT && version !== 1 && version !== VERSION) {
      throw new UsageError(
        `${this.path} has version ${show(version)}, and this warpdevs reads versions 1 to ${VERSION}`,
      );
    }
    if (format !== FORMAT || !(version === 1 ? [facts] : [facts, files, math]).every(isRecord)) {
      throw new UsageError(`${this.path} is not a saved sweep`);
    }
    return (version === 1 ? { facts } : { facts, files, math }) as Header;
  }

  /** Reads a line after the header, and returns false if it is damaged. */
  private readEntry(line: string): boolean {
    const { run, check, math } = parseRecord(line);
    if (isRecord(math)) {
      this.fingerprints.push(math as MathFingerprint);
      return true;
    }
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

/** Decodes each line on its own, since the whole file may be too long for one string. */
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
