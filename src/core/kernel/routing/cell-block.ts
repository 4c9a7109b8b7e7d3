// The coupling of Cell-DEVS (Wainer and Giambiasi) without routes. A cell's output writes its shared fields into the
// state columns, where its readers find them, and only puts the readers on the work list. So a step that changes a
// value includes all who read it, and is undone as a whole. A mirror is the local row of another worker's cell.
import type { Column } from '../../field-types/field-type.js';
import type { Lattice } from '../../modelling/composition/lattice.js';
import type { Kind } from '../layout/model-table.js';
import type { StepState } from '../state/step-state.js';
import type { RemoteRoutes } from './router.js';

/** Under these names, the functions of a cell find their block and their row on `s`. No field can have them. */
export const CELL_BLOCK = ' cellBlock';
export const ROW = ' row';

/** The cells of one kind in one kernel. */
export class CellBlock {
  /** The cell library keeps its evaluator of rules here, since it needs one for each kernel. */
  runner: unknown = undefined;
  readonly lattice: Lattice;
  /** By instance of the cell space: the model of its first cell. */
  private readonly firstModels: Int32Array;

  /** `saveMirror` adds a mirror's row to the undo log, if there is one, before the row changes. */
  constructor(
    { definition, ranges }: Kind,
    readonly columns: readonly Column[],
    private readonly rowOf: Int32Array,
    readonly state: StepState,
    private readonly remoteRoutes: RemoteRoutes | undefined,
    private readonly saveMirror: (model: number) => void,
  ) {
    this.lattice = definition.lattice as Lattice;
    // A mirror is never initialized, so it holds NaN until its cell first emits.
    for (const column of columns.slice(0, this.lattice.sharedFields)) column.fill(NaN);
    this.firstModels = Int32Array.from(ranges, ({ firstModel }) => firstModel);
  }

  cellOf(row: number): number {
    return row < this.lattice.cells ? row : row % this.lattice.cells;
  }

  /** A cell's output calls this after it has written its shared fields. */
  notifyReaders(row: number): void {
    const { lattice, firstModels, remoteRoutes, state } = this;
    const { readers } = lattice;
    const cell = this.cellOf(row);
    const model = (firstModels[row === cell ? 0 : (row - cell) / lattice.cells] + cell) | 0;
    const start = lattice.rowStarts[cell];
    const count = readers[start];
    state.messageTotal += count;
    if (remoteRoutes !== undefined && remoteRoutes.hasRemoteReceivers[model] !== 0) {
      return this.notifyAcrossWorkers(model, row, remoteRoutes);
    }
    const { timeNext, hasInput, work } = state;
    const now = state.clock[0];
    let { workCount } = state;
    for (let at = (start + 1) | 0, end = (at + count) | 0; at < end; at++) {
      const reader = (model + readers[at]) | 0;
      if (hasInput[reader] !== 0) continue;
      hasInput[reader] = 1;
      if (timeNext[reader] > now) work[workCount++] = reader;
    }
    if (workCount > state.workCount) state.needsSort = 1;
    state.workCount = workCount;
  }

  /** Applies what `notifyReaders` has sent for a cell on another worker. It belongs to the output phase of a step. */
  updateMirror(model: number, content: unknown): void {
    const { columns, lattice } = this;
    const { owners, worker } = this.remoteRoutes as RemoteRoutes;
    const row = this.rowOf[model];
    this.saveMirror(model);
    for (let field = 0; field < lattice.sharedFields; field++) {
      columns[field][row] = typeof content === 'number' ? content : (content as unknown[])[field];
    }
    for (const distance of this.readersOf(row)) {
      if (owners[model + distance] === worker) this.addToWorkList(model + distance);
    }
  }

  /** The readers of a cell, each as the difference between its model number and the cell's. */
  readersOf(row: number): Int32Array {
    const { readers, rowStarts } = this.lattice;
    const start = rowStarts[this.cellOf(row)] + 1;
    return readers.subarray(start, start + readers[start - 1]);
  }

  private notifyAcrossWorkers(model: number, row: number, remoteRoutes: RemoteRoutes): void {
    const { columns, lattice } = this;
    const peers: number[] = [];
    for (const distance of this.readersOf(row)) {
      const owner = remoteRoutes.owners[model + distance];
      if (owner === remoteRoutes.worker) this.addToWorkList(model + distance);
      else if (!peers.includes(owner)) peers.push(owner);
    }
    const first = columns[0][row];
    const isPlain = lattice.sharedFields === 1 && typeof first === 'number';
    const content = isPlain ? first : columns.slice(0, lattice.sharedFields).map((column) => column[row]);
    for (const peer of peers) remoteRoutes.sendMirror(model, peer, content);
  }

  private addToWorkList(reader: number): void {
    const { state } = this;
    if (state.hasInput[reader] === 0 && state.timeNext[reader] > state.clock[0]) {
      state.work[state.workCount++] = reader;
      state.needsSort = 1;
    }
    state.hasInput[reader] = 1;
  }
}

/** Visits each pair of a cell and its reader whose `groups` differ. */
export function forEachCellLink(
  kinds: readonly Kind[],
  groups: Int32Array,
  visit: (cell: number, reader: number) => void,
): void {
  for (const { definition, ranges } of kinds) {
    if (definition.lattice === undefined) continue;
    const { cells, rowStarts, readers } = definition.lattice;
    for (const { firstModel } of ranges) {
      for (let model = firstModel; model < firstModel + cells; model++) {
        const start = rowStarts[model - firstModel];
        for (let at = start + readers[start]; at > start; at--) {
          if (groups[model + readers[at]] !== groups[model]) visit(model, model + readers[at]);
        }
      }
    }
  }
}
