// Bounds the present node by the simplex method, and verifies what it says.
import { forgetBasis } from '../../../simplex/assembly/changes';
import { Dual, Outcome, setPrecise, solve } from '../../../simplex/assembly/dual';
import { Inverse } from '../../../simplex/assembly/inverse';
import { Meter, greater } from '../../../simplex/assembly/memory';
import { Pivot } from '../../../simplex/assembly/pivot';
import { Lp, valueOf } from '../../../simplex/assembly/state';
import { learn } from '../core/analysis';
import { Model } from '../core/model';
import { Columns, readPoint, sendBox, setColumn } from './columns';
import { Pool, activateViolated, ageRows, retireRows } from './pool';
import { Proof, SIMPLEX_NOISE, addToProof, beginProof, endProof, failByProof } from './proof';

export enum Verdict {
  /** The node holds nothing better. That has been learned, and the domain has gone back. */
  Closed,
  /** `Point.values` is the LP's solution, and `Proof` its bound. */
  Open,
  Unbounded,
  /** The work allowed is used up. */
  Paused,
  Failed,
}

/** Duals below this share of the largest are noise, which an unbounded column would not forgive. */
const DUAL_NOISE: f64 = 1e-13;
/** A bound may fall short of the LP's objective by this share of the objective's terms, before more care is taken. */
const SHORTFALL: f64 = 2e-5;

export class Bound {
  /** The objective at the LP's solution: an estimate, never a bound. */
  static objective: f64 = 0;
}

/** 0 at first, 1 with true costs and tight tolerances, 2 from the slack basis as well. */
let care: i32 = 0;

function addRow(slot: i32, scaledDual: f64, factor: f64): void {
  const row = Pool.rowIn[slot];
  addToProof(Pool.matrix, row, scaledDual * factor * Pool.scale[row], Pool.lower[row], Pool.upper[row]);
}

/** The safe bound of the basis's duals. */
export function proveBound(): f64 {
  const first = Lp.columns;
  let largest: f64 = 0;
  for (let i = 0; i < Lp.rows; i++) largest = greater(largest, abs(Lp.reduced[first + i]));
  beginProof(true);
  for (let i = 0; i < Lp.rows; i++) {
    const dual = Lp.cost[first + i] - Lp.reduced[first + i];
    if (abs(dual) > DUAL_NOISE * largest) addRow(i, dual, Columns.objectiveScale);
  }
  Meter.work += 4 * Lp.rows;
  return endProof(SIMPLEX_NOISE);
}

function provesEmpty(): bool {
  const rho = Lp.rho;
  let largest: f64 = 0;
  for (let k = 0; k < rho.count; k++) largest = greater(largest, abs(rho.value[rho.index[k]]));
  beginProof(false);
  for (let k = 0; k < rho.count; k++) {
    const dual = rho.value[rho.index[k]];
    if (abs(dual) > 100 * DUAL_NOISE * largest) addRow(Inverse.rowAt[rho.index[k]], dual, Pivot.raySign);
  }
  return endProof(SIMPLEX_NOISE) > 0;
}

/** Whether an outcome, once verified, closes the node. If so, it is learned. */
export function closes(outcome: Outcome): bool {
  if (outcome === Outcome.Infeasible ? !provesEmpty() : proveBound() < Model.cutoff) return false;
  failByProof(outcome === Outcome.Infeasible ? 0 : Model.cutoff);
  learn();
  return true;
}

/** A little past the cutoff, so that the safe bound passes it too. */
export function scaledCutoff(): f64 {
  const cutoff = (Model.cutoff - Columns.offset) / Columns.objectiveScale;
  return cutoff + 1e-6 * (1 + abs(cutoff));
}

export function readColumns(): void {
  for (let j = 0; j < Columns.count; j++) setColumn(j, valueOf(j) * Columns.scale[j]);
  Meter.work += 4 * Columns.count;
}

/** Starts on a node. `precise` is for a solution that is to be used as it is. */
export function beginNode(precise: bool): void {
  care = <i32>precise;
  setPrecise(precise);
  retireRows(false);
  sendBox();
}

/** Goes on with the node until the meter reaches `until`. */
export function boundNode(until: f64): Verdict {
  for (let cutoff = scaledCutoff(); care <= 2;) {
    const outcome = solve(cutoff, i32.MAX_VALUE, until);
    if (outcome === Outcome.Limit) return Verdict.Paused;
    if (outcome === Outcome.Unbounded) return Verdict.Unbounded;
    if (outcome === Outcome.Optimal) {
      readColumns();
      if (Lp.rows > Lp.mostRows - 10) retireRows(true);
      if (activateViolated(true, Dual.precise) > 0 || Dual.stale) continue;
    }
    if (outcome !== Outcome.Failed && closes(outcome)) return Verdict.Closed;
    if (outcome === Outcome.Cutoff) {
      cutoff = Infinity;
      continue;
    }
    if (outcome === Outcome.Optimal) {
      const objective = (Bound.objective = readPoint());
      const size = Columns.objectiveScale + abs(objective - Columns.offset);
      const sound = objective - Proof.bound <= SHORTFALL * size && (care > 0 || objective < Model.cutoff);
      if (sound || (care > 0 && Proof.bound > -Infinity)) {
        ageRows();
        // Costs that were shifted would otherwise stay so for good.
        if (Pivot.shifted && objective - Proof.bound > 0.1 * SHORTFALL * size) Dual.stale = true;
        return Verdict.Open;
      }
    }
    if (++care === 2 && outcome !== Outcome.Failed) break;
    if (care === 2) forgetBasis();
    setPrecise(true);
  }
  return Verdict.Failed;
}
