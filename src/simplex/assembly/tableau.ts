// The basis as a dense tableau B⁻¹N. Where that is small or full anyway, a pivot on it costs less than solves with factors.
import { Inverse } from './inverse';
import { F64s, I32s, List, Meter, list, unset, vec } from './memory';
import { TINY, Work } from './sparse';
import { Lp } from './state';

/** Work for each entry that a pivot passes over. */
export const ENTRY_WORK: f64 = 0.3;
const LEAST_PIVOT: f64 = 1e-9;
/** A weight that an update has brought below this share of itself has lost its digits, and is summed afresh. */
const CANCELLED: f64 = 1e-3;

export class Tableau {
  /** Whether it stands in for the factors. */
  static isUsed: bool = false;
  /** By place, then by position. */
  static entries: List<f64> = unset<List<f64>>();
  static stride: i32 = 0;
  /** The nonbasic variable at each position, and the position of each. */
  static nonbasic: I32s = unset<I32s>();
  static position: I32s = unset<I32s>();
  /** Since it was built. */
  static pivots: i32 = 0;
}

let wanted = unset<List<i32>>();
let sums = unset<F64s>();
/** The byte offsets in the pivot's row of the blocks that are not 0. */
let blocks = unset<I32s>();
let blockCount: i32 = 0;
/** The nonzeros of the pivot's column. */
let touched = unset<I32s>();
let factors = unset<F64s>();

export function createTableau(): void {
  Tableau.isUsed = false;
  Tableau.entries = list<f64>();
  Tableau.stride = (Lp.columns + 3) & ~3;
  Tableau.nonbasic = vec<i32>(Lp.columns);
  Tableau.position = vec<i32>(Lp.columns + Lp.mostRows);
  wanted = list<i32>();
  sums = vec<f64>(Tableau.stride);
  blocks = vec<i32>(Tableau.stride >> 2);
  touched = vec<i32>(Lp.mostRows);
  factors = vec<f64>(Lp.mostRows);
}

export function rowAt(place: i32): F64s {
  return changetype<F64s>(changetype<usize>(Tableau.entries.data) + ((<usize>(place * Tableau.stride)) << 3));
}

/** `target −= factor·source`. Returns the squared length of the result. */
function subtract(target: F64s, source: F64s, factor: f64): f64 {
  const times = f64x2.splat(factor);
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  let from = changetype<usize>(source);
  for (let at = changetype<usize>(target), end = at + (Tableau.stride << 3); at < end; at += 32, from += 32) {
    const first = f64x2.sub(v128.load(at), f64x2.mul(times, v128.load(from)));
    const second = f64x2.sub(v128.load(at, 16), f64x2.mul(times, v128.load(from, 16)));
    v128.store(at, first);
    v128.store(at, second, 16);
    even = f64x2.add(even, f64x2.mul(first, first));
    odd = f64x2.add(odd, f64x2.mul(second, second));
  }
  even = f64x2.add(even, odd);
  return f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
}

/** Divides the pivot's row by the pivot, and lists the blocks of four that hold a nonzero. Returns its squared length. */
function normalise(source: F64s, inverse: f64): f64 {
  const times = f64x2.splat(inverse);
  const tiny = f64x2.splat(TINY);
  const list = blocks;
  const from = changetype<usize>(source);
  let squares = f64x2.splat(0);
  let count = 0;
  for (let offset = 0, end = Tableau.stride << 3; offset < end; offset += 32) {
    let first = v128.load(from + offset);
    let second = v128.load(from + offset, 16);
    first = f64x2.mul(times, v128.and(first, f64x2.gt(f64x2.abs(first), tiny)));
    second = f64x2.mul(times, v128.and(second, f64x2.gt(f64x2.abs(second), tiny)));
    v128.store(from + offset, first);
    v128.store(from + offset, second, 16);
    const own = f64x2.add(f64x2.mul(first, first), f64x2.mul(second, second));
    squares = f64x2.add(squares, own);
    list[count] = offset;
    count += <i32>v128.any_true(own);
  }
  blockCount = count;
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1);
}

/** `target −= factor·source` in the listed blocks. Returns the product of the source with the target as it was. */
function subtractBlocks(target: usize, source: usize, factor: f64, list: I32s, count: i32): f64 {
  const times = f64x2.splat(factor);
  let sum = f64x2.splat(0);
  for (let k = 0; k < count; k++) {
    const at = target + list[k];
    const from = source + list[k];
    const first = v128.load(at);
    const second = v128.load(at, 16);
    const one = v128.load(from);
    const two = v128.load(from, 16);
    v128.store(at, f64x2.sub(first, f64x2.mul(times, one)));
    v128.store(at, f64x2.sub(second, f64x2.mul(times, two)), 16);
    sum = f64x2.add(sum, f64x2.add(f64x2.mul(first, one), f64x2.mul(second, two)));
  }
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** Moves the column at a position into `factors`, and its places into `touched`. Returns how many are not 0. */
function takeColumn(position: i32): i32 {
  const step = (<usize>Tableau.stride) << 3;
  const places = touched;
  const values = factors;
  let at = changetype<usize>(Tableau.entries.data) + ((<usize>position) << 3);
  let count = 0;
  for (let place = 0, rows = Lp.rows; place < rows; place++, at += step) {
    const entry = load<f64>(at);
    store<f64>(at, 0);
    places[count] = place;
    values[count] = entry;
    count += <i32>(abs(entry) > 100 * TINY);
  }
  return count;
}

/**
 * Exchanges the basic variable at a place with a nonbasic one, which moves by `step`. The rows that change get their levels
 * and weights. Returns how many do.
 */
export function exchange(place: i32, entering: i32, step: f64): i32 {
  const position = Tableau.position[entering];
  const source = rowAt(place);
  const inverse = 1 / source[position];
  const leaving = Lp.basic[place];
  source[position] = 0;
  const count = takeColumn(position);
  source[position] = 1;
  const squares = normalise(source, inverse);
  const list = blocks;
  const listed = blockCount;
  const weight = Lp.weight;
  for (let k = 0; k < count; k++) {
    const at = touched[k];
    const factor = factors[k];
    const target = rowAt(at);
    const variable = Lp.basic[at];
    const product = subtractBlocks(changetype<usize>(target), changetype<usize>(source), factor, list, listed);
    const before = weight[variable];
    const after = before + factor * (factor * (squares - 1) - 2 * product);
    weight[variable] = after > 0.5 + CANCELLED * before ? after : 1 + subtract(target, source, 0);
  }
  for (let k = 0; step !== 0 && k < count; k++) Lp.setLevel(touched[k], Lp.level[touched[k]] - step * factors[k]);
  Lp.weight[entering] = 1 + squares;
  Lp.basic[place] = entering;
  Lp.place[entering] = place;
  Lp.place[leaving] = -1;
  Tableau.nonbasic[(Tableau.position[leaving] = position)] = leaving;
  Tableau.pivots++;
  const passed = count + 3;
  Meter.work += 2 * Lp.rows + passed * (14 + ENTRY_WORK * Tableau.stride);
  return passed;
}

/** Writes the row of a basic slack, whose place is its row's number. */
export function appendRow(row: i32): void {
  const rows = Lp.byRow;
  Tableau.entries.length = row * Tableau.stride;
  Tableau.entries.reserve(Tableau.stride);
  Tableau.entries.length += Tableau.stride;
  const target = rowAt(row).fill(0, Tableau.stride);
  let squares: f64 = 0;
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
    if (Lp.place[rows.index[e]] < 0) target[Tableau.position[rows.index[e]]] = rows.value[e];
    squares += rows.value[e] * rows.value[e];
  }
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
    if (Lp.place[rows.index[e]] < 0) continue;
    squares = subtract(target, rowAt(Lp.place[rows.index[e]]), rows.value[e]);
    Meter.work += ENTRY_WORK * Tableau.stride;
  }
  Lp.weight[Lp.columns + row] = 1 + squares;
  Inverse.rowAt[row] = Inverse.placeOfRow[row] = row;
  Meter.work += 0.5 * Tableau.stride;
}

/** Builds the tableau of the basis from that of the slacks. Slacks stay in place of any columns that depend on the others. */
export function buildTableau(): void {
  const columns = Lp.columns;
  wanted.length = 0;
  for (let i = 0; i < Lp.rows; i++) wanted.push(<i32>(Lp.place[columns + i] >= 0));
  for (let j = 0; j < columns; j++) {
    if (Lp.place[j] >= 0) wanted.push(j);
    Lp.place[j] = -1;
    Tableau.nonbasic[j] = Tableau.position[j] = j;
  }
  for (let i = 0; i < Lp.rows; i++) {
    Lp.basic[(Lp.place[columns + i] = i)] = columns + i;
    appendRow(i);
  }
  for (let k = Lp.rows; k < wanted.length; k++) {
    let best = -1;
    let largest = LEAST_PIVOT;
    for (let i = 0; i < Lp.rows; i++) {
      if (wanted[i] || abs(rowAt(i)[wanted[k]]) <= largest) continue;
      largest = abs(rowAt(i)[wanted[k]]);
      best = i;
    }
    if (best < 0) continue;
    exchange(best, wanted[k], 0);
    wanted[best] = 1;
  }
  Tableau.pivots = 0;
}

/** Takes out the places of basic slacks whose rows have gone. `renamed` is each old row's new number, or −1. */
export function dropPlaces(renamed: I32s, count: i32): void {
  const columns = Lp.columns;
  let kept = 0;
  for (let place = 0; place < count; place++) {
    let variable = Lp.basic[place];
    if (variable >= columns && renamed[variable - columns] < 0) continue;
    if (variable >= columns) variable = columns + renamed[variable - columns];
    Lp.level[kept] = Lp.level[place];
    if (kept < place) rowAt(kept).copy(rowAt(place), Tableau.stride);
    Lp.basic[(Lp.place[variable] = kept++)] = variable;
  }
  for (let k = 0; k < columns; k++) {
    if (Tableau.nonbasic[k] >= columns) Tableau.nonbasic[k] = columns + renamed[Tableau.nonbasic[k] - columns];
    Tableau.position[Tableau.nonbasic[k]] = k;
  }
  Meter.work += 0.2 * count * Tableau.stride;
}

/** `work += factor · B⁻¹·(a nonbasic variable's column)`. */
export function addTableauColumn(work: Work, variable: i32, factor: f64): void {
  const value = work.value;
  const step = (<usize>Tableau.stride) << 3;
  let at = changetype<usize>(Tableau.entries.data) + ((<usize>Tableau.position[variable]) << 3);
  for (let place = 0; place < Lp.rows; place++, at += step) value[place] += factor * load<f64>(at);
  memory.fill(changetype<usize>(work.mark), 1, (Lp.rows + 7) >> 3);
  Meter.work += 10 + Lp.rows;
}

/** Leaves a place's row in `Lp.alpha`. */
export function readAlpha(place: i32): void {
  const alpha = Lp.alpha;
  const row = rowAt(place);
  let count = 0;
  alpha.clear();
  for (let k = 0; k < Lp.columns; k++) {
    const variable = Tableau.nonbasic[k];
    const kept = <i32>(abs(row[k]) > TINY);
    alpha.value[variable] = reinterpret<f64>(reinterpret<i64>(row[k]) & -(<i64>kept));
    alpha.index[count] = variable;
    count += kept;
  }
  alpha.count = count;
  Meter.work += 2 * Lp.columns;
}

/** Leaves a row of the inverse in `Lp.rho`, which must be clear. */
export function readRho(place: i32): void {
  const row = rowAt(place);
  for (let k = 0; k < Lp.columns; k++)
    if (Tableau.nonbasic[k] >= Lp.columns) Lp.rho.add(Tableau.nonbasic[k] - Lp.columns, row[k]);
  if (Lp.basic[place] >= Lp.columns) Lp.rho.add(Lp.basic[place] - Lp.columns, 1);
  Lp.rho.collect(Lp.rows);
  Meter.work += 2 * Lp.columns;
}

export function priceTableau(): void {
  for (let k = 0; k < Lp.columns; k++) sums[k] = Lp.cost[Tableau.nonbasic[k]];
  for (let place = 0; place < Lp.rows; place++) {
    Lp.reduced[Lp.basic[place]] = 0;
    if (Lp.cost[Lp.basic[place]] === 0) continue;
    subtract(sums, rowAt(place), Lp.cost[Lp.basic[place]]);
    Meter.work += ENTRY_WORK * Tableau.stride;
  }
  for (let k = 0; k < Lp.columns; k++) Lp.reduced[Tableau.nonbasic[k]] = sums[k];
}
