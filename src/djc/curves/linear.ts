import { type AffineRows, RowsBuilder, type SparseRows } from '../rows.js';
import { Sum } from '../sum.js';

/** `Σ values[k] · x[columns[k]]`; a column may repeat. */
export interface Linear {
  readonly columns: number[];
  readonly values: number[];
}

export interface Affine extends Linear {
  readonly constant: number;
}

export interface Bounds {
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
}

export function addLinear(rows: RowsBuilder, { columns, values }: Linear, factor: number = 1): void {
  for (let k = 0; k < columns.length; k++) rows.add(columns[k], factor * values[k]);
}

export function linearOf({ start, index, value }: SparseRows, row: number): Linear {
  const [first, end] = [start[row], start[row + 1]];
  return { columns: [...index.subarray(first, end)], values: [...value.subarray(first, end)] };
}

export function single(column: number, value: number = 1): Affine {
  return { columns: [column], values: [value], constant: 0 };
}

export function fixed(constant: number): Affine {
  return { columns: [], values: [], constant };
}

export function scaled({ columns, values, constant }: Affine, factor: number): Affine {
  return { columns, values: values.map((value) => factor * value), constant: factor * constant + 0 };
}

export function plus(a: Affine, b: Affine): Affine {
  return { columns: a.columns.concat(b.columns), values: a.values.concat(b.values), constant: a.constant + b.constant };
}

/** Adds the value of `linear` at a point to `sum`. */
export function addAt(sum: Sum, { columns, values }: Linear, at: (column: number) => number): Sum {
  for (let k = 0; k < columns.length; k++) sum.addProduct(values[k], at(columns[k]));
  return sum;
}

/** The least and greatest value within the bounds. */
export function rangeOf({ columns, values, constant }: Affine, { lower, upper }: Bounds): [number, number] {
  const [least, most] = [new Sum().add(constant), new Sum().add(constant)];
  values.forEach((value, k) => {
    if (value === 0) return;
    least.addProduct(value, (value > 0 ? lower : upper)[columns[k]]);
    most.addProduct(value, (value > 0 ? upper : lower)[columns[k]]);
  });
  return [Number.isFinite(least.value) ? least.value : -Infinity, Number.isFinite(most.value) ? most.value : Infinity];
}

export function toAffineRows(members: readonly Affine[]): AffineRows {
  const rows = new RowsBuilder();
  for (const member of members) {
    addLinear(rows, member);
    rows.finishRow(member.constant, member.constant);
  }
  return rows.buildAffine();
}
