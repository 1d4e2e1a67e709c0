// The dual simplex method around its iterations: phases, perturbation and refactoring.
// Like the first-order engines it only proposes. Scaled space.
import { createFactor, factor } from './factor';
import { Inverse, createInverse, keepUpdates, solveBackward } from './inverse';
import { I32s, Meter, greater, lesser, scatter, unset, vec } from './memory';
import { Pivot, Step, addToColumns, applyMoves, pivot, solveColumns } from './pivot';
import { DUAL_TOLERANCE, createRatio } from './ratio';
import { EITHER_WAY, Lp, createState, indexColumns, valueOf } from './state';
import { ENTRY_WORK, Tableau, buildTableau, createTableau, priceTableau } from './tableau';

export enum Outcome {
  Optimal,
  Cutoff,
  Infeasible,
  /** There are no feasible duals. */
  Unbounded,
  /** The work or the pivots allowed are used up. Another call goes on. */
  Limit,
  Failed,
}

/** Costs are moved by about this share, which breaks the ties on which the method stalls. */
const PERTURBATION: f64 = 2e-7;
/** Bounds this far out mostly stand for infinity, and would cost every digit of the answer. They are tried last. */
const FAR: f64 = 1e8;
/** A reduced cost that is wrong by less than this is shifted, and needs no first phase. */
export const SHIFTABLE: f64 = 1e-7;
const MOST_UPDATES: i32 = 600;
/** After this many pivots with no gain, ties are broken anew. */
const STALL: i32 = 300;
/** A tableau is used from the start up to the first size, and up to the second where factors have proved dearer. */
const SMALL_TABLEAU: f64 = 2e4;
export const LARGEST_TABLEAU: f64 = 1e6;
/** A tableau gathers error with each pivot, and is built afresh after this many. */
const MOST_TABLEAU_PIVOTS: i32 = 2000;
/** The two ways are compared after this many pivots. */
const SAMPLE: f64 = 100;

export class Dual {
  static pivots: f64 = 0;
  /** Whether levels and reduced costs must be computed afresh. */
  static stale: bool = true;
  static factored: bool = false;
  /** Whether `Lp.byColumn` is up to date. */
  static indexed: bool = false;
  static rebuildWork: f64 = 0;
  static firstPhase: bool = false;
  /** Whether to work with the true costs and a tight tolerance. */
  static precise: bool = false;
  /** While a trial runs, the factors must stay as they are. */
  static onTrial: bool = false;
  /** Room for each row's new number. */
  static renamed: I32s = unset<I32s>();
}

let reach: f64 = FAR;
/** Whether a basis has had to be given up for its fill. */
let isOverfull: bool = false;
/** Of the pivots with factors since the two ways were last compared. */
let sampledWork: f64 = 0;
let sampledPivots: f64 = 0;
/** What such a pivot has cost. */
let sparseWork: f64 = 0;

export function createSimplex(columns: i32, mostRows: i32): void {
  createState(columns, mostRows);
  createInverse(mostRows);
  createFactor(mostRows);
  createTableau();
  Dual.renamed = vec<i32>(mostRows);
  Pivot.entries = Dual.rebuildWork = sampledWork = sampledPivots = sparseWork = 0;
  createRatio(columns + mostRows);
  Dual.pivots = 0;
  Dual.stale = true;
  Dual.factored = Dual.indexed = Dual.firstPhase = Dual.precise = Dual.onTrial = isOverfull = false;
  reach = FAR;
}

export function setPrecise(precise: bool): void {
  if (precise !== Dual.precise) Dual.stale = true;
  Dual.precise = precise;
}

export function showBounds(variable: i32): void {
  const lower = Lp.givenLower[variable] <= -reach ? -Infinity : Lp.givenLower[variable];
  const upper = Lp.givenUpper[variable] >= reach ? Infinity : Lp.givenUpper[variable];
  // The first phase minimises the wrong signs of reduced costs, which is an LP with these boxes.
  Lp.lower[variable] = Dual.firstPhase ? (lower === -Infinity ? -1 : 0) : lower;
  Lp.upper[variable] = Dual.firstPhase ? (upper === Infinity ? 1 : 0) : upper;
}

/** Sets the way that a nonbasic variable may move, by its reduced cost, and returns the value that goes with it. */
export function restingValue(variable: i32): f64 {
  const lower = Lp.lower[variable];
  const upper = Lp.upper[variable];
  const reduced = Lp.reduced[variable];
  let up = reduced > 0;
  if (lower === -Infinity || upper === Infinity) up = upper === Infinity;
  else if (abs(reduced) <= DUAL_TOLERANCE) up = Lp.value[variable] - lower <= upper - Lp.value[variable];
  const free = lower === -Infinity && upper === Infinity;
  Lp.move[variable] = free ? EITHER_WAY : lower === upper ? 0 : up ? 1 : -1;
  return free ? 0 : up ? lower : upper;
}

/** By how much a nonbasic variable's reduced cost has the wrong sign. */
export function wrongness(variable: i32): f64 {
  const move = Lp.move[variable];
  return move === EITHER_WAY ? abs(Lp.reduced[variable]) : -(<f64>move) * Lp.reduced[variable];
}

function resetCosts(): void {
  for (let j = 0; j < Lp.columns; j++) {
    const cost = Lp.givenCost[j];
    // The safe bound charges the difference to the column's box, so a wide column gets less, and an unbounded one none.
    const size = Dual.precise ? 0 : (PERTURBATION * (1 + scatter(j)) * (0.1 + abs(cost))) / Lp.width[j];
    Lp.cost[j] = cost + (cost < 0 ? -size : size);
  }
  for (let i = 0; i < Lp.rows; i++) Lp.cost[Lp.columns + i] = 0;
  Pivot.shifted = false;
}

function computeReducedCosts(): void {
  if (Tableau.isUsed) {
    priceTableau();
    return;
  }
  const y = Lp.spare;
  const rows = Lp.byRow;
  const reduced = Lp.reduced.copy(Lp.cost, Lp.columns + Lp.rows);
  for (let place = 0; place < Lp.rows; place++) y.add(place, Lp.cost[Lp.basic[place]]);
  solveBackward(y);
  for (let k = 0; k < y.count; k++) {
    const dual = y.value[y.index[k]];
    const row = Inverse.rowAt[y.index[k]];
    for (let e = rows.start[row], end = rows.start[row + 1]; e < end; e++) {
      reduced[rows.index[e]] -= dual * rows.value[e];
    }
    reduced[Lp.columns + row] -= dual;
  }
  y.clear();
  for (let place = 0; place < Lp.rows; place++) reduced[Lp.basic[place]] = 0;
  Meter.work += rows.index.length + 4 * Lp.rows;
}

/** Puts each nonbasic variable at the bound that suits it. Returns the worst sign that is left wrong. */
function placeNonbasic(): f64 {
  let worst: f64 = 0;
  for (let variable = 0; variable < Lp.columns + Lp.rows; variable++) {
    showBounds(variable);
    if (Lp.place[variable] >= 0) Lp.move[variable] = 0;
    else {
      Lp.value[variable] = restingValue(variable);
      worst = greater(worst, wrongness(variable));
    }
  }
  return worst;
}

function computeLevels(): void {
  const work = Lp.moved;
  // The new levels include any pending moves.
  work.collect(Lp.mostRows);
  work.clear();
  let objective: f64 = 0;
  for (let variable = 0; variable < Lp.columns + Lp.rows; variable++) {
    if (Lp.place[variable] >= 0) continue;
    if (wrongness(variable) > DUAL_TOLERANCE) {
      Lp.cost[variable] -= Lp.reduced[variable];
      Lp.reduced[variable] = 0;
      Pivot.shifted = true;
    }
    if (Lp.value[variable] === 0) continue;
    addToColumns(work, variable, -Lp.value[variable]);
    objective += Lp.cost[variable] * Lp.value[variable];
  }
  solveColumns(work);
  Lp.suspects.length = 0;
  for (let place = 0; place < Lp.rows; place++) {
    Lp.suspected[place] = 0;
    Lp.setLevel(place, work.value[place]);
    objective += Lp.cost[Lp.basic[place]] * work.value[place];
  }
  work.clear();
  Lp.objective = objective;
  Meter.work += 14 * (Lp.columns + Lp.rows);
}

/** Whether a tableau would make the next pivots cheaper than factors. */
function prefersTableau(): bool {
  const size = <f64>Lp.rows * <f64>Tableau.stride;
  if (size <= SMALL_TABLEAU || size > LARGEST_TABLEAU) return size <= SMALL_TABLEAU;
  if (sampledPivots < SAMPLE) return Tableau.isUsed && (size <= 3 * SMALL_TABLEAU || sparseWork > 0);
  // Copies of a large tableau, and rows that are not in the cache, cost about as much again.
  const dense =
    ENTRY_WORK * <f64>Tableau.stride * (Pivot.entries / sampledPivots + 0.05 * Lp.rows) * (1.2 + size / 5e5) +
    10 * (Lp.rows + Lp.columns);
  if (!Tableau.isUsed) sparseWork = sampledWork / sampledPivots;
  sampledWork = sampledPivots = Pivot.entries = 0;
  return dense < (Tableau.isUsed ? 1.5 : 1) * sparseWork;
}

function invert(): void {
  const dense = prefersTableau();
  if (!Dual.indexed) indexColumns();
  // The two ways weigh rows differently.
  if (Tableau.isUsed && !dense) Lp.weight.fill(1, Lp.columns + Lp.rows);
  if ((Tableau.isUsed = dense)) {
    keepUpdates(0);
    buildTableau();
  } else if (!factor(Infinity)) isOverfull = true;
  Dual.factored = Dual.indexed = true;
}

/** A new inverse, and levels and reduced costs from it. */
export function rebuild(): void {
  const before = Meter.work;
  invert();
  computeReducedCosts();
  placeNonbasic();
  computeLevels();
  Dual.rebuildWork = Meter.work - before;
}

/** Starts from the true bounds and fresh costs, in the first phase if the basis needs it. */
function restart(): void {
  Dual.firstPhase = Dual.stale = false;
  Lp.primalTolerance = Dual.precise ? 1e-10 : 1e-7;
  if (!Dual.factored || (Dual.precise && updatesMade() > 0)) invert();
  else if (!Dual.indexed) indexColumns();
  Dual.indexed = true;
  resetCosts();
  computeReducedCosts();
  Dual.firstPhase = placeNonbasic() > SHIFTABLE;
  if (Dual.firstPhase) placeNonbasic();
  computeLevels();
}

function hidesBounds(violatedOnly: bool): bool {
  if (reach === Infinity) return false;
  for (let variable = 0; variable < Lp.columns + Lp.rows; variable++) {
    const lower = Lp.givenLower[variable];
    const upper = Lp.givenUpper[variable];
    if (lower === Lp.lower[variable] && upper === Lp.upper[variable]) continue;
    if (!violatedOnly || valueOf(variable) < lower || valueOf(variable) > upper) return true;
  }
  return false;
}

function breakTies(): void {
  for (let variable = 0; variable < Lp.columns + Lp.rows; variable++) {
    const move = Lp.move[variable];
    if (move === 0 || move === EITHER_WAY) continue;
    const shift = <f64>move * PERTURBATION * (1 + scatter(variable + <i32>lesser(Dual.pivots, 1e9)));
    Lp.cost[variable] += shift;
    Lp.reduced[variable] += shift;
    Lp.objective += shift * Lp.value[variable];
  }
  Pivot.shifted = true;
}

function updatesMade(): i32 {
  return Tableau.isUsed ? Tableau.pivots : Inverse.updates.count;
}

export function isDueForRebuild(): bool {
  if (Tableau.isUsed) return Tableau.pivots >= MOST_TABLEAU_PIVOTS;
  const updates = Inverse.updates.count;
  return updates >= MOST_UPDATES || (updates >= 8 && Inverse.updateWork > greater(Dual.rebuildWork, 40 * Lp.rows));
}

/** Pivots until the objective reaches `cutoff`, or `pivots` are made, or the meter reaches `until`. */
export function solve(cutoff: f64, pivots: i32, until: f64): Outcome {
  if (Dual.stale && Dual.onTrial) return Outcome.Failed;
  if (Dual.stale) restart();
  else applyMoves();
  let best = Lp.objective;
  for (let made = 0, stalled = 0, troubles = 0; troubles < 20 && !isOverfull;) {
    if (!Dual.firstPhase && Lp.objective >= cutoff) return Outcome.Cutoff;
    if (made >= pivots || Meter.work >= until) return Outcome.Limit;
    const before = Meter.work;
    if (!Dual.onTrial && isDueForRebuild()) rebuild();
    const step = pivot();
    if (step === Step.Made) {
      made++;
      Dual.pivots++;
      sampledPivots++;
      sampledWork += Meter.work - before;
      stalled = Lp.objective > best ? 0 : stalled + 1;
      best = greater(best, Lp.objective);
      if (stalled % STALL === STALL - 1) breakTies();
    } else if (step === Step.Inaccurate || (step === Step.Infeasible && Dual.firstPhase)) {
      if (Dual.onTrial || updatesMade() === 0) break;
      rebuild();
      troubles += <i32>(made < 5 * troubles + 5);
    } else if (step === Step.Infeasible) return Outcome.Infeasible;
    else if (Dual.firstPhase) {
      Dual.firstPhase = false;
      best = -Infinity;
      if (placeNonbasic() <= SHIFTABLE) computeLevels();
      else if (hidesBounds(false)) revealBounds();
      else {
        Dual.stale = true;
        return Outcome.Unbounded;
      }
    } else if (!Dual.onTrial && abs(Lp.objective) < Infinity && hidesBounds(true)) revealBounds();
    else return abs(Lp.objective) < Infinity ? Outcome.Optimal : Outcome.Failed;
  }
  return Outcome.Failed;
}

function revealBounds(): void {
  reach = Infinity;
  restart();
}
