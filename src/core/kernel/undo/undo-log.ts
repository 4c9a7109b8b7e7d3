// Copy state saving and fossil collection for Time Warp (Jefferson, 1985). Each executed step is a record: a
// header, and a row with the earlier state of each model that took part. Records are in the order of execution, which
// for any one model, though not for the whole log, is also the order of virtual time.
import { range } from '../../../../native-free/columns.js';
import type { KernelData } from '../kernel-data.js';
import type { ModelTable } from '../layout/model-table.js';
import type { StepState } from '../state/step-state.js';
import { MutableVirtualTime } from '../virtual-time.js';
import { wordLimitFor, wordsToDropFor, type CodeListener, type HistoryOptions } from './options.js';
import { StateSaver, type Attachment } from './state-saver.js';

// A header is a double for the time, and then these words. V8 would not fold them into the code if they were exported.
/** The step's number within its instant, or 0 once the record is undone. */
const STEP = 2;
const FIRST_ROW = 3;
const TRANSITIONS = 4;
const CONFLUENTS = 5;
const MESSAGES = 6;
/** The flags, and above their bits the link plus 1. Most records have neither. */
const MARKS = 7;
const HEADER = 8;

/** A record's link is a number for the protocol's use. Time Warp keeps the head of the step's messages there. */
export const NO_LINK = -1;
/** This flag marks a record whose virtual time is no later than that of a record before it. */
export const OUT_OF_ORDER = 1;
const HAS_ATTACHMENT = 2;
/** The record's transitions did something that memoization could not repeat. */
export const UNREPEATABLE = 4;
/** Memoization was active, so the record has a note of each input message. */
export const HAS_INPUT_NOTES = 8;
const FLAG_BITS = 4;

/** The undo log of one kernel. Generated code writes its rows, so its arrays are allocated once, at full size. */
export class UndoLog {
  readonly kinds: readonly StateSaver[];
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
  /** The model whose function is running. It is complemented during a transition. */
  running = 0;
  /** The number of committed transitions. The kernel's own totals also count those that may yet be undone. */
  committed = 0;
  readonly lastCommitted = new MutableVirtualTime().set(0, 0);
  /** The number of dropped records. Adding it to a record's number gives a number that never changes. */
  dropped = 0;
  /** Rows may be added beyond this only to finish a step. */
  readonly wordLimit: number;
  /** Two views of the headers. */
  private readonly headers: Int32Array;
  private readonly times: Float64Array;
  /** The models that can have records. With cells that is all of them, since mirrors are saved too. */
  private models!: Int32Array;
  private readonly modelTable: ModelTable;
  private readonly state: StepState;
  private readonly limitBytes: number;
  private readonly wordsToDrop: number;
  /** By record. A map's outgrown tables would keep committed ones alive, for the garbage collector to copy. */
  private readonly attachments: (Attachment | undefined)[] = [];
  /** The memory of attachments, and of whatever else is charged to the limit; and the words that this leaves. */
  private otherBytes = 0;
  private wordsAllowed: number;
  /** The kernel's totals when the open record began. */
  private confluentsBefore = 0;
  private messagesBefore = 0;

  constructor(
    { network, models, tables, state }: KernelData,
    { stateSaving, limitBytes }: HistoryOptions,
    wordsOfNotes: number,
    onCode: CodeListener,
  ) {
    const { kinds, rowOf } = (this.modelTable = network.modelTable);
    this.state = state;
    this.kinds = kinds.map(
      ({ definition }, kind) => new StateSaver(definition, tables[kind], state, rowOf, stateSaving, onCode),
    );
    let largestStep = wordsOfNotes;
    kinds.forEach(({ rowCount }, kind) => (largestStep += rowCount * this.kinds[kind].layout.size));
    this.limitBytes = limitBytes;
    this.wordsAllowed = this.wordLimit = wordLimitFor(limitBytes);
    this.wordsToDrop = wordsToDropFor(models.length);
    // Pages that are never reached take no memory.
    this.words = new Int32Array(new ArrayBuffer(4 * (this.wordLimit + largestStep)));
    this.doubles = new Float64Array(this.words.buffer);
    this.headers = new Int32Array(HEADER * (Math.ceil(this.wordLimit / HEADER) + 2));
    this.times = new Float64Array(this.headers.buffer);
    this.latest = new Int32Array(network.modelCount).fill(-1);
    this.setModels(models, []);
  }

  get bytes(): number {
    return 4 * (this.end + HEADER * this.open) + this.otherBytes;
  }

  /** The transitions that are neither committed nor undone. */
  get pending(): number {
    return this.state.workTotal - this.committed;
  }

  /** Whether no further step may begin. */
  isFull(): boolean {
    return ((this.end + Math.imul(HEADER, this.open)) | 0) >= this.wordsAllowed;
  }

  /** Counts `bytes` of other memory towards the limit. A negative number releases them. */
  charge(bytes: number): void {
    const words = Math.ceil((this.limitBytes - (this.otherBytes += bytes)) / 4);
    this.wordsAllowed = (words < 0 ? 0 : words < this.wordLimit ? words : this.wordLimit) | 0;
  }

  setModels(models: Int32Array, changed: Iterable<number>): void {
    this.models = this.modelTable.hasCells ? range(0, this.latest.length) : models;
    for (const model of changed) this.latest[model] = -1;
  }

  saverOf(model: number): StateSaver {
    return this.kinds[this.modelTable.kindOf[model]];
  }

  /** Sets a flag of the open record. */
  flag(flag: number): void {
    this.headers[this.open * HEADER + MARKS] |= flag;
  }

  hasFlag(record: number, flag: number): boolean {
    return (this.headers[record * HEADER + MARKS] & flag) !== 0;
  }

  /** Gives the open record a new link, and returns the old one. */
  replaceLink(link: number): number {
    const at = this.open * HEADER + MARKS;
    const marks = this.headers[at];
    this.headers[at] = ((link + 1) << FLAG_BITS) | (marks & ((1 << FLAG_BITS) - 1));
    return (marks >> FLAG_BITS) - 1;
  }

  /** Ends the open record, and gives it the kernel's virtual time. */
  close(transitions: number): void {
    const { headers, state } = this;
    const { confluentTotal, messageTotal } = state;
    const at = Math.imul(this.open, HEADER);
    this.times[at >> 1] = state.clock[0];
    headers[at | STEP] = state.step;
    headers[at | TRANSITIONS] = transitions;
    headers[at | CONFLUENTS] = confluentTotal - this.confluentsBefore;
    headers[at | MESSAGES] = messageTotal - this.messagesBefore;
    headers[(at + HEADER) | FIRST_ROW] = this.end;
    headers[(at + HEADER) | MARKS] = 0;
    this.confluentsBefore = confluentTotal;
    this.messagesBefore = messageTotal;
    this.open = (this.open + 1) | 0;
  }

  /** Marks a record as undone, and takes it out of the kernel's totals. Returns its link. */
  markUndone(record: number, dueCount: number): number {
    const { headers, state } = this;
    const at = record * HEADER;
    const marks = headers[at + MARKS];
    state.dueTotal -= dueCount;
    state.workTotal -= headers[at + TRANSITIONS];
    this.confluentsBefore = state.confluentTotal -= headers[at + CONFLUENTS];
    this.messagesBefore = state.messageTotal -= headers[at + MESSAGES];
    headers[at + STEP] = 0;
    headers[at + MARKS] = OUT_OF_ORDER;
    return (marks >> FLAG_BITS) - 1;
  }

  /** Frees the undone records at the end. */
  trim(): void {
    while (this.open > this.head && this.headers[(this.open - 1) * HEADER + STEP] === 0) this.open--;
    this.end = this.headers[this.open * HEADER + FIRST_ROW];
    this.headers[this.open * HEADER + MARKS] = 0;
  }

  /** Saves a model's values for the open record. Returns where they start in its attachment. */
  saveValues(model: number): number {
    const attachment = this.attach();
    const { bytes, items } = attachment;
    const first = items.length;
    try {
      this.saverOf(model).saveValues(model, attachment);
    } finally {
      this.charge(attachment.bytes - bytes);
    }
    return first;
  }

  /** The attachment of the open record, which holds its saved objects. Whoever adds to its bytes must `charge` them. */
  attach(): Attachment {
    const { attachments, open } = this;
    while (attachments.length <= open) attachments.push(undefined);
    this.flag(HAS_ATTACHMENT);
    return (attachments[open] ??= { items: [], bytes: 0 });
  }

  /** Takes away the attachment of a closed record, if it has one. */
  detach(record: number): Attachment | undefined {
    if (!this.hasFlag(record, HAS_ATTACHMENT)) return undefined;
    const attachment = this.attachments[record] as Attachment;
    this.attachments[record] = undefined;
    this.charge(-attachment.bytes);
    return attachment;
  }

  timeOf(record: number): number {
    return this.times[(record * HEADER) >> 1];
  }

  stepOf(record: number): number {
    return this.headers[record * HEADER + STEP];
  }

  /** Where a record's rows start. They end where those of the next record start. */
  firstRowOf(record: number): number {
    return this.headers[record * HEADER + FIRST_ROW];
  }

  isBefore(record: number, { time, step }: MutableVirtualTime): boolean {
    const own = this.timeOf(record);
    return own < time || (own === time && this.stepOf(record) < step);
  }

  /** Fossil collection: commits the records at the head that are before `limit`, and hands over their links. */
  commit(limit: MutableVirtualTime, release: (link: number) => void): void {
    const { headers } = this;
    for (this.commitPlain(limit); this.head < this.open; this.head++, this.commitPlain(limit)) {
      const at = this.head * HEADER;
      if (headers[at + STEP] === 0) continue;
      if (!this.isBefore(this.head, limit)) break;
      this.noteCommitted(this.head);
      this.committed += headers[at + TRANSITIONS];
      if (headers[at + MARKS] >> FLAG_BITS > 0) release((headers[at + MARKS] >> FLAG_BITS) - 1);
      this.detach(this.head);
    }
    const committedWords = headers[this.head * HEADER + FIRST_ROW];
    if (committedWords >= this.wordsToDrop && committedWords >= 2 * (this.end - committedWords)) this.dropCommitted();
  }

  /** The fast path of `commit`, for records without flags or a link that are before the limit's time. */
  private commitPlain({ time }: MutableVirtualTime): void {
    const { headers, times } = this;
    const end = Math.imul(this.open, HEADER);
    let at = Math.imul(this.head, HEADER);
    let transitions = 0;
    for (; at < end && times[at >> 1] < time && headers[at | MARKS] === 0; at = (at + HEADER) | 0) {
      transitions = (transitions + headers[at | TRANSITIONS]) | 0;
    }
    if (at / HEADER > this.head) this.noteCommitted(at / HEADER - 1);
    this.head = at / HEADER;
    this.committed += transitions;
  }

  private noteCommitted(record: number): void {
    if (!this.isBefore(record, this.lastCommitted)) this.lastCommitted.set(this.timeOf(record), this.stepOf(record));
  }

  /** Raises `virtualTime` to that of the latest record that is not undone. */
  raiseToLatest(virtualTime: MutableVirtualTime): void {
    const { headers, times } = this;
    for (let record = this.open - 1; record >= this.head; record--) {
      const at = record * HEADER;
      if (headers[at + STEP] === 0) continue;
      if (!this.isBefore(record, virtualTime)) virtualTime.set(times[at >> 1], headers[at + STEP]);
      if (!this.hasFlag(record, OUT_OF_ORDER)) return;
    }
  }

  /** Makes room in a full log, but not for only a few records, since each time all the others have to move. */
  dropCommittedIfWorthwhile(): void {
    if (4 * this.head >= this.open) this.dropCommitted();
  }

  /** Moves the uncommitted records to the front, so that the log stays in the processor's caches. */
  dropCommitted(): void {
    const { headers, latest, models, head } = this;
    if (head === 0) return;
    const committedWords = headers[head * HEADER + FIRST_ROW];
    this.words.copyWithin(0, committedWords, this.end);
    headers.copyWithin(0, head * HEADER, (this.open + 1) * HEADER);
    this.end -= committedWords;
    this.open -= head;
    this.dropped += head;
    this.attachments.splice(0, head);
    this.head = 0;
    for (let at = this.open * HEADER + FIRST_ROW; at > 0; at -= HEADER) headers[at] -= committedWords;
    for (let index = 0; index < models.length; index++) {
      const moved = latest[models[index]] - head;
      latest[models[index]] = moved | (moved >> 31); // Any committed record becomes -1.
    }
  }
}
