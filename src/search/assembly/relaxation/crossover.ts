// A starting basis from the point and duals of the first-order method. Simplex mends whatever is wrong with it.
import { guessBasis } from '../../../simplex/assembly/changes';
import { F64s, Meter, lesser } from '../../../simplex/assembly/memory';
import { Lp } from '../../../simplex/assembly/state';
import { Columns } from './columns';
import { Pool, activate, dropBasis } from './pool';

/** In scaled space, a row with less slack than this is tight, and a dual below it is 0. */
const SMALL: f64 = 1e-6;

function slackOf(row: i32, x: F64s): f64 {
  const value = Pool.matrix.dot(row, x);
  return lesser(value - Pool.lower[row], Pool.upper[row] - value) * Pool.scale[row];
}

/**
 * `y` is by row of the hull, and both are unscaled. Of a slack and its dual, the larger is taken to be the real one.
 * False if the basis is not factored before the meter reaches `until`.
 */
export function crossOver(x: F64s, y: F64s, until: f64): bool {
  dropBasis();
  const reduced = Lp.reduced.copy(Lp.givenCost, Lp.columns);
  const matrix = Pool.matrix;
  for (let row = 0; row < Pool.firstCut; row++) {
    const dual = y[Pool.given[row]] / Columns.objectiveScale;
    for (let e = matrix.start[row]; e < matrix.start[row + 1]; e++)
      reduced[matrix.index[e]] -= dual * matrix.value[e] * Columns.scale[matrix.index[e]];
    const price = abs(dual) / Pool.scale[row];
    if (slackOf(row, x) > SMALL + price || (price <= SMALL && row >= Pool.permanent)) continue;
    if (Pool.slot[row] >= 0 || activate(row)) Lp.place[Lp.columns + Pool.slot[row]] = -1;
  }
  for (let j = 0; j < Lp.columns; j++) {
    const value = (Lp.value[j] = x[j] / Columns.scale[j]);
    if (lesser(value - Lp.givenLower[j], Lp.givenUpper[j] - value) > SMALL + abs(reduced[j])) Lp.place[j] = 0;
  }
  Meter.work += 6 * matrix.index.length;
  return guessBasis(until);
}
