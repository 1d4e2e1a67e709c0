// One iteration of the dual simplex method, with steepest-edge pricing (Forrest and Goldfarb 1992).
import { Inverse, addColumn, finishUpdate, solveBackward, solveForward } from './inverse';
import { Meter, greater } from './memory';
import { Ratio, chooseEntering } from './ratio';
import { Work } from './sparse';
import { Lp } from './state';
import { Tableau, addTableauColumn, exchange, readAlpha, readRho } from './tableau';

export enum Step {
  Made,
  Optimal,
  /** `Lp.rho` times `Pivot.raySign` is a ray of the duals. */
  Infeasible,
  /** The pivot's two computed values differ. Nothing has changed. */
  Inaccurate,
}

export class Pivot {
  static raySign: f64 = 0;
  /** Whether a cost has been moved to keep a reduced cost's sign. */
  static shifted: bool = false;
  /** The nonzeros of the entering columns so far. */
  static entries: f64 = 0;
}

const LEAST_WEIGHT: f64 = 1e-4;

function chooseLeaving(): i32 {
  const suspects = Lp.suspects.data;
  const excess = Lp.excess;
  const weight = Lp.weight;
  const basic = Lp.basic;
  let count = Lp.suspects.length;
  let best = -1;
  let merit: f64 = 0;
  Meter.work += 2 * count;
  for (let k = 0; k < count;) {
    const place = suspects[k];
    const own = excess[place];
    if (own === 0) {
      Lp.suspected[place] = 0;
      suspects[k] = suspects[--count];
      continue;
    }
    if (own > merit * weight[basic[place]]) {
      merit = own / weight[basic[place]];
      best = place;
    }
    k++;
  }
  Lp.suspects.length = count;
  return best;
}

/** Leaves a row of the inverse in `Lp.rho`, by the places of the rows. */
export function computeRho(place: i32): void {
  Lp.rho.clear();
  if (Tableau.isUsed) readRho(place);
  else {
    Lp.rho.add(place, 1);
    solveBackward(Lp.rho);
  }
}

/** Adds a multiple of a nonbasic variable's column to a sum, which `solveColumns` then multiplies with the inverse. */
export function addToColumns(work: Work, variable: i32, factor: f64): void {
  if (Tableau.isUsed) addTableauColumn(work, variable, factor);
  else addColumn(work, variable, factor);
}

export function solveColumns(work: Work): void {
  if (Tableau.isUsed) work.collect(Lp.rows);
  else solveForward(work);
}

/** Multiplies `Lp.rho` with the matrix, and returns its squared length. */
function computeAlpha(): f64 {
  const rho = Lp.rho;
  const alpha = Lp.alpha;
  let squares: f64 = 0;
  alpha.clear();
  for (let k = 0; k < rho.count; k++) {
    const own = rho.value[rho.index[k]];
    const row = Inverse.rowAt[rho.index[k]];
    squares += own * own;
    Lp.byRow.addTo(alpha, row, own);
    alpha.add(Lp.columns + row, own);
  }
  alpha.collect(Lp.columns + Lp.rows);
  return squares;
}

/** Gives a nonbasic variable another value. The levels follow in `applyMoves`. */
export function moveTo(variable: i32, value: f64): void {
  const change = value - Lp.value[variable];
  if (change === 0) return;
  Lp.value[variable] = value;
  Lp.objective += change * Lp.reduced[variable];
  addToColumns(Lp.moved, variable, change);
}

export function applyMoves(): void {
  const moved = Lp.moved;
  solveColumns(moved);
  for (let k = 0; k < moved.count; k++) {
    const place = moved.index[k];
    Lp.setLevel(place, Lp.level[place] - moved.value[place]);
  }
  Meter.work += 6 * moved.count;
  moved.clear();
}

function updateReducedCosts(entering: i32, leaving: i32, sign: f64): void {
  const index = Lp.alpha.index;
  const entries = Lp.alpha.value;
  const reduced = Lp.reduced;
  let step = reduced[entering] / entries[entering];
  if (step * sign < 0) {
    Lp.cost[entering] -= reduced[entering];
    Pivot.shifted = true;
    step = 0;
  }
  if (step !== 0) for (let k = 0, end = Lp.alpha.count; k < end; k++) reduced[index[k]] -= step * entries[index[k]];
  reduced[entering] = 0;
  reduced[leaving] = -step;
  Meter.work += 2 * Lp.alpha.count;
}

/** Moves the levels by `step` along the entering column, updates their weights, and records the column as an update. */
function updateBasis(place: i32, step: f64, squares: f64): void {
  const column = Lp.column;
  const rho = Lp.rho;
  const tau = Lp.spare;
  for (let k = 0; k < rho.count; k++) tau.add(rho.index[k], rho.value[rho.index[k]]);
  solveForward(tau);
  const inverse = 1 / column.value[place];
  const updates = Inverse.updates;
  const weight = Lp.weight;
  for (let k = 0; k < column.count; k++) {
    const at = column.index[k];
    if (at === place) continue;
    const entry = column.value[at];
    const ratio = entry * inverse;
    const variable = Lp.basic[at];
    weight[variable] = greater(weight[variable] + ratio * (ratio * squares - 2 * tau.value[at]), LEAST_WEIGHT);
    Lp.setLevel(at, Lp.level[at] - step * entry);
    updates.push(at, entry);
  }
  finishUpdate(place, inverse);
  tau.clear();
  Meter.work += 12 * column.count;
}

/** Leaves the entering column in `Lp.column`, and returns its entry at a place. */
function computeColumn(entering: i32, place: i32): f64 {
  const column = Lp.column;
  column.clear();
  addColumn(column, entering, 1);
  solveForward(column);
  Pivot.entries += column.count;
  return column.value[place];
}

export function pivot(): Step {
  const place = chooseLeaving();
  if (place < 0) return Step.Optimal;
  const leaving = Lp.basic[place];
  const above = Lp.level[place] > Lp.upper[leaving];
  const target = above ? Lp.upper[leaving] : Lp.lower[leaving];
  const sign: f64 = above ? 1 : -1;
  const dense = Tableau.isUsed;
  if (dense) readAlpha(place);
  else computeRho(place);
  const squares = dense ? 0 : computeAlpha();
  const entering = chooseEntering(Lp.level[place] - target);
  Pivot.raySign = sign;
  Meter.work += 200;
  if (entering < 0 && dense) computeRho(place);
  if (entering < 0) return Step.Infeasible;

  const entry = dense ? Lp.alpha.value[entering] : computeColumn(entering, place);
  const error = abs(entry - Lp.alpha.value[entering]);
  if (!(error <= (Inverse.updates.count > 0 ? 1e-8 : 1e-3) * abs(entry))) return Step.Inaccurate;

  for (let k = 0; k < Ratio.flips; k++) {
    const flipped = Ratio.variable[k];
    moveTo(flipped, Lp.move[flipped] > 0 ? Lp.upper[flipped] : Lp.lower[flipped]);
    Lp.move[flipped] = -Lp.move[flipped];
  }
  if (Ratio.flips > 0) applyMoves();
  const step = (Lp.level[place] - target) / entry;
  Lp.objective += step * Lp.reduced[entering];
  updateReducedCosts(entering, leaving, sign);
  if (dense) Pivot.entries += exchange(place, entering, step);
  else {
    updateBasis(place, step, squares);
    Lp.basic[place] = entering;
    Lp.place[entering] = place;
    Lp.place[leaving] = -1;
    Lp.weight[entering] = greater(squares / (entry * entry), LEAST_WEIGHT);
  }
  Lp.move[entering] = 0;
  Lp.setLevel(place, Lp.value[entering] + step);
  Lp.value[leaving] = target;
  Lp.move[leaving] = Lp.lower[leaving] === Lp.upper[leaving] ? 0 : above ? -1 : 1;
  return Step.Made;
}
