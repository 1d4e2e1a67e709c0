import { span } from '../draft.js';
import { ModelError } from '../errors.js';
import { expected, readNumber } from '../json/values.js';
import { isList } from '../parameters.js';
import { RowsBuilder, type SparseRows, transpose } from '../rows.js';
import { inCall, positionOf, readShape, whole } from './shape.js';

type Numbers = ArrayLike<number>;

/** A constant matrix. Only its nonzeros are stored, and only they cost time in `Expr.mul`. */
export class Matrix {
  /** @internal */
  readonly rows: SparseRows;
  private readonly columns: number;

  private constructor(rows: SparseRows, columns: number) {
    this.rows = rows;
    this.columns = columns;
  }

  /** From an array of rows, or from a size and either all entries, row by row, or one value for all. */
  static dense(data: readonly Numbers[]): Matrix;
  static dense(rows: number, columns: number, data: Numbers | number): Matrix;
  static dense(first: readonly Numbers[] | number, columns?: number, data?: Numbers | number): Matrix {
    return inCall('Matrix.dense', () => {
      if (typeof first === 'number') {
        const [m, n] = readShape([first, columns])!;
        const values = listOf(data, m * n, 'entries');
        return Matrix.tabulate(m, n, (i, j) => values[i * n + j]);
      }
      if (!Array.isArray(first) || !first.every(isList)) throw expected('an array of rows', first);
      const rows = first.map((row) => listOf(row, first[0].length, 'entries in each row'));
      return Matrix.tabulate(rows.length, rows[0]?.length ?? 0, (i, j) => rows[i][j]);
    });
  }

  /** From the row, column and value of each entry; repeated entries are summed. With only a size, all zeros. */
  static sparse(data: readonly Numbers[]): Matrix;
  static sparse(rows: number, columns: number): Matrix;
  static sparse(rowIndices: Numbers, columnIndices: Numbers, values: Numbers | number): Matrix;
  static sparse(rows: number, columns: number, i: Numbers, j: Numbers, values: Numbers | number): Matrix;
  static sparse(...given: unknown[]): Matrix {
    return inCall('Matrix.sparse', () => {
      if (given.length === 1) return Matrix.dense(given[0] as Numbers[]);
      const sized = typeof given[0] === 'number';
      const [is, js, data] = sized ? (given.length === 2 ? [[], [], []] : given.slice(2)) : given;
      if (!isList(is) || !isList(js)) throw new ModelError('expected an array of row indices and one of columns');
      const [i, j, values] = [is, js, data].map((list) => listOf(list, is.length, 'indices and values'));
      const extent = (indices: number[]): number => indices.reduce((most, at) => Math.max(most, at + 1), 0);
      const [m, n] = (sized ? given.slice(0, 2) : [extent(i), extent(j)]).map((size) => whole(size, 'a size'));
      const byRow = span(0, m, (): number[] => []);
      i.forEach((row, e) => byRow[whole(row, 'a row index', 0, m - 1)].push(e));
      const rows = new RowsBuilder();
      for (const entries of byRow) {
        for (const e of entries) rows.add(whole(j[e], 'a column index', 0, n - 1), values[e]);
        rows.finishRow(0, 0);
      }
      return new Matrix(rows.build(), n);
    });
  }

  /** A square matrix with these values on one diagonal: above the main one if `offset` is positive. */
  static diag(values: Numbers, offset?: number): Matrix;
  static diag(size: number, value: number, offset?: number): Matrix;
  static diag(first: Numbers | number, second?: number, third?: number): Matrix {
    return inCall('Matrix.diag', () => {
      const offset = (isList(first) ? second : third) ?? 0;
      const away = whole(Math.abs(offset), 'the size of the offset');
      const count = isList(first) ? first.length : whole(first, 'the size', away) - away;
      const [i, j] = [-offset, offset].map((shift) => span(0, count, (k) => k + Math.max(shift, 0)));
      return Matrix.sparse(count + away, count + away, i, j, isList(first) ? first : readNumber(second));
    });
  }

  static eye(size: number): Matrix {
    return inCall('Matrix.eye', () => Matrix.diag(size, 1));
  }

  static ones(rows: number, columns: number): Matrix {
    return inCall('Matrix.ones', () => Matrix.dense(rows, columns, 1));
  }

  private static tabulate(count: number, columns: number, entry: (i: number, j: number) => number): Matrix {
    const rows = new RowsBuilder();
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < columns; j++) rows.add(j, entry(i, j));
      rows.finishRow(0, 0);
    }
    return new Matrix(rows.build(), columns);
  }

  numRows(): number {
    return this.rows.count;
  }

  numColumns(): number {
    return this.columns;
  }

  numNonzeros(): number {
    return this.rows.value.length;
  }

  get(row: number, column: number): number {
    inCall('Matrix.get', () => positionOf([this.rows.count, this.columns], [row, column]));
    const { start, index, value } = this.rows;
    const at = index.subarray(start[row], start[row + 1]).indexOf(column);
    return at < 0 ? 0 : value[start[row] + at];
  }

  transpose(): Matrix {
    return new Matrix(transpose(this.rows, this.columns), this.rows.count);
  }

  /** Every entry, row by row. */
  getDataAsArray(): number[] {
    const { count, start, index, value } = this.rows;
    readShape([count, this.columns]);
    const data = span(0, count * this.columns, () => 0);
    for (let i = 0; i < count; i++) {
      for (let e = start[i]; e < start[i + 1]; e++) data[i * this.columns + index[e]] = value[e];
    }
    return data;
  }
}

/** `length` finite numbers, from a list of them or from one to repeat. */
function listOf(given: unknown, length: number, what: string): number[] {
  if (!isList(given)) return span(0, length, () => readNumber(given));
  if (given.length !== length) throw new ModelError(`expected ${length} ${what}, found ${given.length}`);
  return Array.from(given, (value) => readNumber(value));
}
