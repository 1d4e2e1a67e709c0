import { type Expression, ONE, columnExpression, combine, rowExpression } from '../../exact/cuts/expression.js';
import { type NormalCone, normalForm } from '../../exact/cuts/normal-form.js';
import type { Cone } from '../../djc/problem.js';
import type { Bounds } from '../../relax/formulation.js';
import { type Root, isFixed, middle } from './root.js';

/** `head ≥ Σ rows²`. */
export interface Squares {
  readonly head: Expression;
  readonly rows: readonly Expression[];
}

/** A cone's normal form, with the variables that the bounds fix as constants. */
export function normalWithin(cone: Cone, bounds: Bounds): NormalCone {
  const { entries, powers } = normalForm(cone);
  const isOpen = (j: number): boolean => !isFixed(bounds, j);
  const part = (j: number): Expression => (isOpen(j) ? columnExpression(j) : { ...ONE, constant: middle(bounds, j) });
  const within = (entry: Expression): Expression =>
    entry.index.every(isOpen) ? entry : combine([ONE, ...entry.index.map(part)], [entry.constant, ...entry.value]);
  return { entries: entries.map(within), powers };
}

/** A quadratic or rotated cone with a constant on its left and two or more entries on its right. */
export function asSquares({ entries, powers }: NormalCone): Squares | undefined {
  if (!powers || (powers.length > 1 && powers.some((power) => power !== 0.5))) return undefined;
  const at = entries.findIndex(({ index, constant }) => index.length === 0 && constant > 0);
  if (at < 0 || at >= powers.length || entries.length < powers.length + 2) return undefined;
  const head = combine([entries[powers.length - 1 - at]], [entries[at].constant]);
  return { head, rows: entries.slice(powers.length) };
}

/** With `sign` 1, an expression in variables that are measured from their origins; with −1, the way back. */
export function moved(row: Expression, origins: ReadonlyMap<number, number>, sign: 1 | -1): Expression {
  return {
    ...row,
    constant: row.index.reduce((sum, j, e) => sum + sign * row.value[e] * origins.get(j)!, row.constant),
  };
}

/** An expression in the model's variables as one in a hull's columns. */
export function inColumns({ expression }: Root, { index, value, constant }: Expression): Expression {
  return combine([ONE, ...index.map((j) => rowExpression(expression, j, 1))], [constant, ...value]);
}
