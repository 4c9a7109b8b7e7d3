import type { SavingChoice } from '../../model/copying/saving.js';
import type { Network } from '../network.js';
import type { StateTable } from '../state-table.js';
import type { StepState, Totals } from '../step-state.js';
import { KindRows, type Attachment } from './kind-rows.js';
import type { Stamp } from './stamp.js';

// A header is a double for the time, and then these words.
/** 0 once the record is undone. */
export const STEP = 2;
export const FIRST_ROW = 3;
const DUE = 4;
export const TRANSITIONS = 5;
const CONFLUENTS = 6;
const MESSAGES = 7;
/** What the protocol has tied to the record, or NO_LINK. */
export const LINK = 8;
export const FLAGS = 9;
export const HEADER = 10;

export const NO_LINK = -1;
// Flags.
/** Its stamp was later than all before it. */
export const IN_ORDER = 1;
const HAS_ATTACHMENT = 2;
/** Its transitions did something that memoization could not repeat. */
export const UNREPEATABLE = 4;

/** More would only be slower, since history that outgrows the caches is far beyond any useful window. */
const MOST_NUMERIC_BYTES = 32 << 20;
const LEAST_ROW_WORDS = 4;
/** Committed rows are dropped once there are this many words of them, or this many for each model. */
const LEAST_WORDS_TO_DROP = 1 << 15;
const WORDS_TO_DROP_PER_MODEL = 8;

export interface HistoryOptions {
  readonly stateSaving: SavingChoice;
  readonly memoize: boolean;
  readonly limitBytes: number;
}

/**
 * The undo log. Each executed step is a record: a header, and a row with the earlier state of each model that took part.
 * Records stand in the order in which they were executed. That is the order of their stamps for each model, though not
 * for the whole journal. The arrays are never replaced, and the pages that are never reached take no memory.
 */
export class Journal {
  readonly kinds: readonly KindRows[];
  readonly headers: Int32Array;
  /** A view of the headers. */
  readonly times: Float64Array;
  /** Two views of the rows. */
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  /** By model: its latest record. Any number below `head` stands for a committed one. */
  readonly latest: Int32Array;
  /** The first record that is not committed, and the one that is being written. */
  head = 0;
  open = 0;
  /** The end of the rows. */
  end = 0;
  /** The flags and the link of the open record. */
  flags = 0;
  link = NO_LINK;
  /** The model whose function is running; complemented in a transition. */
  running = 0;
  /** The transitions in records that are neither committed nor undone. */
  pending = 0;
  /** The memory of attachments, and of whatever else counts towards the limit. */
  otherBytes = 0;
  readonly committed: Totals = { dueTotal: 0, workTotal: 0, confluentTotal: 0, messageTotal: 0 };
  lastCommittedTime = 0;
  /** Rows may be added beyond this only to finish a step. */
  readonly wordLimit: number;
  private readonly limitBytes: number;
  private readonly wordsToDrop: number;
  /** By record, counted from the start of the run. */
  private readonly attachments = new Map<number, Attachment>();
  private dropped = 0;

  constructor(
    private readonly network: Network,
    private readonly models: Int32Array,
    tables: readonly StateTable[],
    private readonly state: StepState,
    { stateSaving, limitBytes }: HistoryOptions,
  ) {
    const { kinds, kindOf, rowOf } = network.roster;
    this.kinds = kinds.map(({ definition }, kind) => new KindRows(definition, tables[kind], state, rowOf, stateSaving));
    let largestStep = 0;
    for (let index = 0; index < models.length; index++) largestStep += this.kinds[kindOf[models[index]]].layout.size;
    this.limitBytes = limitBytes;
    this.wordLimit = 2 * Math.ceil(Math.min(limitBytes, MOST_NUMERIC_BYTES) / 8);
    this.wordsToDrop = Math.max(LEAST_WORDS_TO_DROP, WORDS_TO_DROP_PER_MODEL * models.length);
    this.words = new Int32Array(new ArrayBuffer(4 * (this.wordLimit + largestStep)));
    this.doubles = new Float64Array(this.words.buffer);
    this.headers = new Int32Array(HEADER * (Math.ceil(this.wordLimit / (HEADER + LEAST_ROW_WORDS)) + 2));
    this.times = new Float64Array(this.headers.buffer);
    this.latest = new Int32Array(network.modelCount).fill(-1);
  }

  get bytes(): number {
    return 4 * (this.end + HEADER * this.open) + this.otherBytes;
  }

  /** Whether no further step may begin. */
  isFull(): boolean {
    const words = this.end + HEADER * this.open;
    return words >= this.wordLimit || 4 * words + this.otherBytes >= this.limitBytes;
  }

  /** Ends the open record with the kernel's clock, and takes over its totals. Returns the number of transitions. */
  close(): number {
    const { headers, state } = this;
    const at = Math.imul(this.open, HEADER);
    const transitions = state.workTotal;
    this.times[at >> 1] = state.clock[0];
    headers[(at + STEP) | 0] = state.step;
    headers[(at + DUE) | 0] = state.dueTotal;
    headers[(at + TRANSITIONS) | 0] = transitions;
    headers[(at + CONFLUENTS) | 0] = state.confluentTotal;
    headers[(at + MESSAGES) | 0] = state.messageTotal;
    headers[(at + LINK) | 0] = this.link;
    headers[(at + FLAGS) | 0] = this.flags;
    headers[(at + HEADER + FIRST_ROW) | 0] = this.end;
    state.dueTotal = state.workTotal = state.confluentTotal = state.messageTotal = this.flags = 0;
    this.link = NO_LINK;
    this.open++;
    this.pending += transitions;
    return transitions;
  }

  /** Saves a model's values for the open record. Returns where they start in its attachment. */
  saveValues(model: number): number {
    const attachment = this.attach();
    const { bytes, items } = attachment;
    const first = items.length;
    try {
      this.kinds[this.network.roster.kindOf[model]].saveValues(model, attachment);
    } finally {
      this.otherBytes += attachment.bytes - bytes;
    }
    return first;
  }

  /** The attachment of the open record. Whoever adds to its bytes must add to `otherBytes` too. */
  attach(): Attachment {
    if ((this.flags & HAS_ATTACHMENT) === 0) this.attachments.set(this.dropped + this.open, { items: [], bytes: 0 });
    this.flags |= HAS_ATTACHMENT;
    return this.attachments.get(this.dropped + this.open) as Attachment;
  }

  /** Takes away the attachment of a closed record, if it has one. */
  detach(record: number): Attachment | undefined {
    if ((this.headers[record * HEADER + FLAGS] & HAS_ATTACHMENT) === 0) return undefined;
    const attachment = this.attachments.get(this.dropped + record) as Attachment;
    this.attachments.delete(this.dropped + record);
    this.otherBytes -= attachment.bytes;
    return attachment;
  }

  isBefore(record: number, { time, step }: Stamp): boolean {
    const own = this.times[(record * HEADER) >> 1];
    return own < time || (own === time && this.headers[record * HEADER + STEP] < step);
  }

  /** Fossil collection: commits the records at the head that are before `limit`, and hands over their links. */
  commit(limit: Stamp, release: (link: number) => void): void {
    const { headers, times, open, committed } = this;
    let [record, due, transitions, confluents, messages] = [this.head, 0, 0, 0, 0];
    let latestTime = this.lastCommittedTime;
    for (let at = record * HEADER; record < open; record++, at += HEADER) {
      if (headers[at + STEP] === 0) continue;
      if (!this.isBefore(record, limit)) break;
      if (times[at >> 1] > latestTime) latestTime = times[at >> 1];
      due += headers[at + DUE];
      transitions += headers[at + TRANSITIONS];
      confluents += headers[at + CONFLUENTS];
      messages += headers[at + MESSAGES];
      if (headers[at + LINK] !== NO_LINK) release(headers[at + LINK]);
      if (headers[at + FLAGS] > IN_ORDER) this.detach(record);
    }
    this.head = record;
    this.lastCommittedTime = latestTime;
    this.pending -= transitions;
    committed.dueTotal += due;
    committed.workTotal += transitions;
    committed.confluentTotal += confluents;
    committed.messageTotal += messages;
    const spent = headers[record * HEADER + FIRST_ROW];
    if (spent >= this.wordsToDrop && spent >= 2 * (this.end - spent)) this.dropCommitted();
  }

  /** Raises `stamp` to that of the latest record that stands. */
  raiseToLatest(stamp: Stamp): void {
    const { headers, times } = this;
    for (let record = this.open - 1; record >= this.head; record--) {
      const at = record * HEADER;
      if (headers[at + STEP] === 0) continue;
      if (!this.isBefore(record, stamp)) stamp.set(times[at >> 1], headers[at + STEP]);
      if ((headers[at + FLAGS] & IN_ORDER) !== 0) return;
    }
  }

  /** For a full journal, which would otherwise be moved for every few records. */
  dropCommittedIfWorthwhile(): void {
    if (4 * this.head >= this.open) this.dropCommitted();
  }

  /** Moves the records that are left to the front, so that the journal stays in the caches. */
  dropCommitted(): void {
    const { headers, latest, models, head } = this;
    if (head === 0) return;
    const spent = headers[head * HEADER + FIRST_ROW];
    this.words.copyWithin(0, spent, this.end);
    headers.copyWithin(0, head * HEADER, (this.open + 1) * HEADER);
    this.end -= spent;
    this.open -= head;
    this.dropped += head;
    this.head = 0;
    for (let at = this.open * HEADER + FIRST_ROW; at > 0; at -= HEADER) headers[at] -= spent;
    for (let index = 0; index < models.length; index++) {
      const moved = latest[models[index]] - head;
      latest[models[index]] = moved | (moved >> 31);
    }
  }
}
