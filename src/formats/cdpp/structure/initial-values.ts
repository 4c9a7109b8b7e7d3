import { productOf } from '../../../../native-free/columns.js';
import type { CellValue } from '../../../cells/plan.js';
import { word, type Group } from '../text/groups.js';
import type { Scanner } from '../text/scanner.js';
import { namedFile, readCellLines, readMap, type Grid, type ReadContext } from './data-files.js';

/** The first value of each cell of a space. */
export class InitialValues {
  private readonly numbers: Float64Array;
  private readonly tuples = new Map<number, CellValue>();
  /** The value of the cells that are given no value of their own. */
  private readonly common: CellValue;
  /** For each cell, 1 if it has a value of its own. */
  private readonly isOwn: Uint8Array;

  /**
   * The keys are applied in the order below, whatever their order in the file, and a later key overrides an earlier
   * one.
   */
  constructor(group: Group, grid: Grid, context: ReadContext) {
    const cells = productOf(grid.shape);
    this.numbers = new Float64Array(cells);
    this.isOwn = new Uint8Array(cells);
    this.common = group.single('initialvalue', (scanner) => scanner.value());
    const width = grid.shape[1];
    group.all('initialrow', (scanner) => {
      const first = startOfRow(scanner, grid);
      for (let column = 0; column < width; column++) this.set(first + column, Math.fround(scanner.number()));
    });
    group.all('initialrowvalue', (scanner) => {
      const first = startOfRow(scanner, grid);
      const place = scanner.place;
      const digits = word(scanner);
      if (digits.length !== width) {
        scanner.fail(`this row has ${digits.length} characters, but the space is ${width} wide`, place);
      }
      for (let column = 0; column < width; column++) {
        const digit = digits.charCodeAt(column) - 48;
        this.set(first + column, digit >= 0 && digit <= 9 ? digit : NaN);
      }
    });
    group.optional('initialcellsvalue', (scanner) =>
      readCellLines(
        namedFile(scanner, context.folder),
        grid,
        context,
        (line) => line.value(),
        (cell, value) => this.set(cell, value),
      ),
    );
    group.optional('initialmapvalue', (scanner) => {
      readMap(namedFile(scanner, context.folder), this.numbers);
      this.isOwn.fill(1);
      this.tuples.clear();
    });
  }

  get hasTuples(): boolean {
    return typeof this.common !== 'number' || this.tuples.size > 0;
  }

  at(cell: number): CellValue {
    if (this.isOwn[cell] === 0) return this.common;
    return this.tuples.size === 0 ? this.numbers[cell] : (this.tuples.get(cell) ?? this.numbers[cell]);
  }

  private set(cell: number, value: CellValue): void {
    this.isOwn[cell] = 1;
    if (typeof value !== 'number') return void this.tuples.set(cell, value);
    this.numbers[cell] = value;
    if (this.tuples.size > 0) this.tuples.delete(cell);
  }
}

/** Reads the number of a row, and returns the index of its first cell. */
function startOfRow(scanner: Scanner, { shape }: Grid): number {
  if (shape.length !== 2) scanner.fail('rows can be given only for a space of 2 dimensions');
  const place = scanner.place;
  const row = scanner.whole("a row's number");
  if (row < 0 || row >= shape[0]) scanner.fail(`the rows are numbered from 0 to ${shape[0] - 1}`, place);
  return row * shape[1];
}
