import type { AffineRows, RowsBuilder } from '../../djc/rows.js';

/** `Σ valueₑ·x[indexₑ] + constant`. A column may occur more than once. */
export interface Expression {
  readonly index: readonly number[];
  readonly value: readonly number[];
  readonly constant: number;
}

export const ONE: Expression = { index: [], value: [], constant: 1 };

export function columnExpression(column: number): Expression {
  return { index: [column], value: [1], constant: 0 };
}

export function rowExpression(rows: AffineRows, row: number, factor: number): Expression {
  const index: number[] = [];
  const value: number[] = [];
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
    index.push(rows.index[e]);
    value.push(factor * rows.value[e]);
  }
  return { index, value, constant: factor * rows.constant[row] };
}

/** `Σ weightsᵢ·partsᵢ`. */
export function combine(parts: readonly Expression[], weights: readonly number[]): Expression {
  const index: number[] = [];
  const value: number[] = [];
  let constant = 0;
  parts.forEach((part, i) => {
    if (weights[i] === 0) return;
    constant += weights[i] * part.constant;
    for (let e = 0; e < part.index.length; e++) {
      index.push(part.index[e]);
      value.push(weights[i] * part.value[e]);
    }
  });
  return { index, value, constant };
}

/** The value at a point, or with `origin` 0 the rate of change along a direction. */
export function evaluate({ index, value, constant }: Expression, x: ArrayLike<number>, origin: 0 | 1 = 1): number {
  let sum = origin * constant;
  for (let e = 0; e < index.length; e++) sum += value[e] * x[index[e]];
  return sum;
}

/** The sum of the sizes of the terms of `evaluate`. */
export function magnitude({ index, value, constant }: Expression, x: ArrayLike<number>, origin: 0 | 1 = 1): number {
  let sum = origin * Math.abs(constant);
  for (let e = 0; e < index.length; e++) sum += Math.abs(value[e] * x[index[e]]);
  return sum;
}

/** Adds all but the constant to the open row. */
export function addExpression(rows: RowsBuilder, { index, value }: Expression): void {
  for (let e = 0; e < index.length; e++) rows.add(index[e], value[e]);
}

/** Appends the row `0 ≤ expression ≤ upper`. */
export function appendRow(rows: RowsBuilder, expression: Expression, upper: number = Infinity): void {
  addExpression(rows, expression);
  rows.finishRow(0 - expression.constant, upper - expression.constant);
}
