import type { Box } from '../program.js';
import { reachOf } from './implied-box.js';
import type { LinearProgram } from './linear-program.js';
import type { Sizes } from './sizes.js';

/** A primal and a dual point with their products. Unscaled space. */
export interface Estimate {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** `Ax` */
  readonly activity: Float64Array;
  /** `cost − Aᵀy` */
  readonly reduced: Float64Array;
}

/** Brings the products up to date. */
export function multiply({ rows, cost }: LinearProgram, { x, y, activity, reduced }: Estimate): void {
  const { count, start, index, value } = rows;
  reduced.set(cost);
  for (let i = 0; i < count; i++) {
    const dual = y[i];
    let sum = 0;
    for (let e = start[i], end = start[i + 1]; e < end; e++) {
      sum += value[e] * x[index[e]];
      reduced[index[e]] -= value[e] * dual;
    }
    activity[i] = sum;
  }
}

/** How good an estimate looks. None of it is verified. */
export interface Quality {
  readonly objective: number;
  /** What the safe bound would be, but for its margin. */
  readonly bound: number;
  /** The same if x were as far as any variable can go where it has no bound near. */
  readonly hopedBound: number;
  /** The complementarity and the violations, each at its price: how far the objective may be from the optimum. */
  readonly error: number;
  /** The length of the rows' violations over that of their activities, each row by its size. */
  readonly violation: number;
}

/** `box` is the one in which bounds are taken. */
export function assess(program: LinearProgram, estimate: Estimate, box: Box, sizes: Sizes): Quality {
  const { cost, rows } = program;
  const { x, y, activity, reduced } = estimate;
  const reach = reachOf(x, sizes.column);
  let objective = 0;
  let loss = 0;
  let nearLoss = 0;
  let error = 0;
  for (let j = 0; j < x.length; j++) {
    const r = reduced[j];
    objective += cost[j] * x[j];
    if (r === 0) continue;
    loss += r * (x[j] - (r > 0 ? box.lower[j] : box.upper[j]));
    const distance = x[j] - (r > 0 ? program.lower[j] : program.upper[j]);
    if (Math.abs(distance) < reach * sizes.column[j]) nearLoss += r * distance;
    else error += Math.abs(r * x[j]);
  }
  let rowLoss = 0;
  let violations = 0;
  let activities = 0;
  for (let i = 0; i < rows.count; i++) {
    const violation = Math.max(0, rows.lower[i] - activity[i], activity[i] - rows.upper[i]);
    violations += (violation * sizes.row[i]) ** 2;
    activities += (activity[i] * sizes.row[i]) ** 2;
    if (y[i] === 0) continue;
    const term = y[i] * (activity[i] - (y[i] > 0 ? rows.lower[i] : rows.upper[i]));
    rowLoss += term;
    error += Math.abs(term);
  }
  return {
    objective,
    bound: objective - loss - rowLoss,
    hopedBound: objective - nearLoss - rowLoss,
    error: error + nearLoss,
    violation: violations > 0 ? Math.sqrt(violations / (activities + violations)) : 0,
  };
}
