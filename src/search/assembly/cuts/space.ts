// What separators work with: the columns, and after them one variable for the value of each row of the LP. All bounds
// are the root's, so a cut holds in every node. Unscaled space.
import { F64s, I32s, Meter, U8s, greater, unset, vec } from '../../../simplex/assembly/memory';
import { Lp } from '../../../simplex/assembly/state';
import { Columns, isWhole, rootBound } from '../relaxation/columns';
import { Pool } from '../relaxation/pool';

export class Space {
  static value: F64s = unset<F64s>();
  static whole: U8s = unset<U8s>();
  /** The size of a typical move. */
  static unit: F64s = unset<F64s>();
  /** By side. */
  static bound: F64s = unset<F64s>();
  /** By side: how far the point is above the highest bound, which is `base + slope·x[partner]` if it has a partner. */
  static distance: F64s = unset<F64s>();
  static partner: I32s = unset<I32s>();
  static slope: F64s = unset<F64s>();
  static base: F64s = unset<F64s>();
  /** By row of the LP: whether it is such a bound, so that cancelling a column with it gains nothing. */
  static isBound: U8s = unset<U8s>();
}

export function createSpace(): void {
  const size = Columns.count + Lp.mostRows;
  Space.value = vec<f64>(size);
  Space.whole = vec<u8>(size);
  Space.unit = vec<f64>(size);
  Space.bound = vec<f64>(2 * size);
  Space.distance = vec<f64>(2 * size);
  Space.partner = vec<i32>(2 * size);
  Space.slope = vec<f64>(2 * size);
  Space.base = vec<f64>(2 * size);
  Space.isBound = vec<u8>(Lp.mostRows);
}

function describe(z: i32, value: f64, whole: bool, lower: f64, negatedUpper: f64, unit: f64): void {
  Space.value[z] = value;
  Space.whole[z] = <u8>whole;
  Space.unit[z] = unit;
  for (let side = 2 * z; side < 2 * z + 2; side++) {
    const given = side & 1 ? negatedUpper : lower;
    const bound = whole ? ceil(given - 1e-6 - 1e-14 * abs(given)) : given;
    Space.bound[side] = Space.base[side] = bound;
    Space.distance[side] = greater(0, (side & 1 ? -value : value) - bound);
    Space.partner[side] = -1;
  }
}

/** Offers `a·x[own] + b·x[other] ≥ limit` as a bound on a continuous column. It is preferred to one that is as high. */
function offerBound(own: i32, a: f64, other: i32, b: f64, limit: f64): void {
  const side = 2 * own + <i32>(a < 0);
  const distance = (a * Space.value[own] + b * Space.value[other] - limit) / abs(a);
  if (!(distance <= Space.distance[side] + 1e-5 * abs(b / a)) || limit === -Infinity) return;
  Space.distance[side] = greater(0, distance);
  Space.partner[side] = other;
  Space.slope[side] = -b / abs(a);
  Space.base[side] = limit / abs(a);
}

/** Takes in `Columns.x`. */
export function updateSpace(): void {
  const matrix = Pool.matrix;
  for (let j = 0; j < Columns.count; j++) {
    const width = -rootBound(2 * j + 1) - rootBound(2 * j);
    const unit = isWhole(j) ? 1 : width < 1e6 * Columns.scale[j] ? width : Columns.scale[j] + abs(Columns.x[j]);
    describe(j, Columns.x[j], isWhole(j), rootBound(2 * j), rootBound(2 * j + 1), unit);
  }
  for (let i = 0; i < Lp.rows; i++) {
    const row = Pool.rowIn[i];
    const first = matrix.start[row];
    const end = matrix.start[row + 1];
    let whole = true;
    let unit: f64 = 0;
    for (let e = first; e < end; e++) {
      whole = whole && Space.whole[matrix.index[e]] !== 0 && matrix.value[e] === floor(matrix.value[e]);
      unit = greater(unit, abs(matrix.value[e]) * Space.unit[matrix.index[e]]);
    }
    describe(Columns.count + i, matrix.dot(row, Columns.x), whole, Pool.lower[row], -Pool.upper[row], unit);
    Space.isBound[i] = <u8>(
      (end - first === 2 && Space.whole[matrix.index[first]] !== Space.whole[matrix.index[first + 1]])
    );
  }
  for (let row = 0; row < Pool.firstCut; row++) {
    const first = matrix.start[row];
    if (
      matrix.start[row + 1] - first !== 2 ||
      Space.whole[matrix.index[first]] === Space.whole[matrix.index[first + 1]]
    )
      continue;
    const own = first + Space.whole[matrix.index[first]];
    const other = 2 * first + 1 - own;
    offerBound(matrix.index[own], matrix.value[own], matrix.index[other], matrix.value[other], Pool.lower[row]);
    offerBound(matrix.index[own], -matrix.value[own], matrix.index[other], -matrix.value[other], -Pool.upper[row]);
  }
  Meter.work += 25 * (Columns.count + Lp.rows) + 4 * Lp.byRow.index.length;
}
