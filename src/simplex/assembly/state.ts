// The LP and its basis, in scaled space: minimise cost·x with Ax + s = 0. Variable `columns + i` is the s of row i.
import { F64s, I32s, List, U8s, Vec, list, unset, vec } from './memory';
import { Bins, Matrix, Work } from './sparse';

/** Which way a nonbasic variable can leave its value: 1 up, −1 down, 0 not at all, or this for both. */
export const EITHER_WAY: i8 = 2;

export class Lp {
  static columns: i32 = 0;
  static rows: i32 = 0;
  static mostRows: i32 = 0;
  static byRow: Matrix = unset<Matrix>();
  static byColumn: Bins = unset<Bins>();

  // By variable.
  static givenLower: F64s = unset<F64s>();
  static givenUpper: F64s = unset<F64s>();
  static givenCost: F64s = unset<F64s>();
  /** Of a column's widest box, and at least 1. */
  static width: F64s = unset<F64s>();
  /** The bounds that the method works with: far ones are hidden, and the first phase has its own. */
  static lower: F64s = unset<F64s>();
  static upper: F64s = unset<F64s>();
  /** With perturbation and shifts. */
  static cost: F64s = unset<F64s>();
  static reduced: F64s = unset<F64s>();
  /** Of a nonbasic variable. */
  static value: F64s = unset<F64s>();
  static move: Vec<i8> = unset<Vec<i8>>();
  /** The place in the basis, or −1. */
  static place: I32s = unset<I32s>();
  /** Of a basic variable: the squared length of its row of the inverse. */
  static weight: F64s = unset<F64s>();

  // By place in the basis.
  static basic: I32s = unset<I32s>();
  static level: F64s = unset<F64s>();
  /** The square of the distance from the bounds, or 0 within the tolerance. */
  static excess: F64s = unset<F64s>();
  /** Every place with an excess is in this list, which has room for all that are not `suspected` and one more. */
  static suspects: List<i32> = unset<List<i32>>();
  static suspected: U8s = unset<U8s>();

  static objective: f64 = 0;
  static primalTolerance: f64 = 0;

  /** The leaving row of the inverse, its product with the matrix, the entering column, and a spare vector. */
  static rho: Work = unset<Work>();
  static alpha: Work = unset<Work>();
  static column: Work = unset<Work>();
  static spare: Work = unset<Work>();
  /** What nonbasic variables have moved by since the levels were last brought up to date, times their columns. */
  static moved: Work = unset<Work>();

  /** Sets a basic variable's level, and notes whether it is within its bounds. */
  @inline
  static setLevel(place: i32, level: f64): void {
    const variable = Lp.basic[place];
    const below = Lp.lower[variable] - level;
    const above = level - Lp.upper[variable];
    // No branches: which rows are violated cannot be foreseen.
    const off = f64x2.extract_lane(f64x2.pmax(f64x2.splat(above), f64x2.splat(below)), 0);
    const isOff = <i32>(off > Lp.primalTolerance + 1e-13 * abs(level));
    const isListed = <i32>Lp.suspected[place];
    const suspects = Lp.suspects;
    Lp.level[place] = level;
    Lp.excess[place] = reinterpret<f64>(reinterpret<i64>(off * off) & -(<i64>isOff));
    Lp.suspected[place] = <u8>(isListed | isOff);
    suspects[suspects.length] = place;
    suspects.length += isOff & ~isListed;
  }
}

export function createState(columns: i32, mostRows: i32): void {
  const size = columns + mostRows;
  Lp.columns = columns;
  Lp.rows = 0;
  Lp.mostRows = mostRows;
  Lp.width = vec<f64>(columns);
  Lp.byRow = Matrix.empty();
  Lp.byColumn = Bins.of(columns);
  Lp.givenLower = vec<f64>(size);
  Lp.givenUpper = vec<f64>(size);
  Lp.givenCost = vec<f64>(size);
  Lp.lower = vec<f64>(size);
  Lp.upper = vec<f64>(size);
  Lp.cost = vec<f64>(size);
  Lp.reduced = vec<f64>(size);
  Lp.value = vec<f64>(size);
  Lp.move = vec<i8>(size);
  Lp.place = vec<i32>(size).fill(-1, columns);
  Lp.weight = vec<f64>(size);
  Lp.basic = vec<i32>(mostRows);
  Lp.level = vec<f64>(mostRows);
  Lp.excess = vec<f64>(mostRows);
  Lp.suspects = list<i32>();
  Lp.suspects.reserve(mostRows + 1);
  Lp.suspected = vec<u8>(mostRows);
  Lp.rho = Work.of(mostRows);
  Lp.alpha = Work.of(size);
  Lp.column = Work.of(mostRows);
  Lp.spare = Work.of(mostRows);
  Lp.moved = Work.of(mostRows);
}

export function valueOf(variable: i32): f64 {
  const place = Lp.place[variable];
  return place < 0 ? Lp.value[variable] : Lp.level[place];
}

/** After the levels have been written directly. */
export function listSuspects(): void {
  while (Lp.suspects.length > 0) Lp.suspected[Lp.suspects.pop()] = 0;
  for (let place = 0; place < Lp.rows; place++) Lp.setLevel(place, Lp.level[place]);
}

export function indexColumns(): void {
  const bins = Lp.byColumn;
  const rows = Lp.byRow;
  bins.length.fill(0, Lp.columns);
  for (let e = 0; e < rows.index.length; e++) bins.length[rows.index[e]] += 1;
  bins.reset();
  for (let j = 0; j < Lp.columns; j++) bins.open(j, bins.length[j]);
  for (let i = 0; i < Lp.rows; i++) {
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++) bins.push(rows.index[e], i, rows.value[e]);
  }
}
