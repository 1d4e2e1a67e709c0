import type { SparseRows } from './rows.js';

/** 2²⁷ + 1, which splits a double into two halves whose products are exact (Dekker 1971). */
const SPLITTER: number = 134217729;

/** A sum of products, as accurate as in twice the precision (Ogita, Rump and Oishi 2005). */
export class Sum {
  /** The sum of the terms' absolute values. */
  magnitude: number = 0;
  private high: number = 0;
  private low: number = 0;

  get value(): number {
    // Near overflow the correction is NaN, and the plain sum is all that there is.
    return Number.isFinite(this.low) ? this.high + this.low : this.high;
  }

  /** `value`, or a double just beyond it where it has been rounded against the sign of `direction`. */
  roundedToward(direction: number): number {
    const { value } = this;
    return direction * this.less(value) > 0 ? value + direction * Number.EPSILON * Math.abs(value) : value;
  }

  /** The sum less `side`, without the rounding of `value`. */
  less(side: number): number {
    return this.high - side + (Number.isFinite(this.low) ? this.low : 0);
  }

  add(term: number): this {
    const sum = this.high + term;
    const taken = sum - this.high;
    this.low += this.high - (sum - taken) + (term - taken);
    this.high = sum;
    this.magnitude += Math.abs(term);
    return this;
  }

  /** Adds `a·b·c`. */
  addProduct(a: number, b: number, c: number = 1): this {
    const ab = a * b;
    this.low += productError(a, b) * c + productError(ab, c);
    return this.add(ab * c);
  }

  /** Adds `a·x` for one row. */
  addRow({ start, index, value }: SparseRows, row: number, x: ArrayLike<number>): this {
    for (let e = start[row]; e < start[row + 1]; e++) this.addProduct(value[e], x[index[e]]);
    return this;
  }
}

/** What rounding takes from `a·b`. */
function productError(a: number, b: number): number {
  const highA = SPLITTER * a - (SPLITTER * a - a);
  const highB = SPLITTER * b - (SPLITTER * b - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return lowA * lowB - (a * b - highA * highB - lowA * highB - highA * lowB);
}
