// Variables that only measure a cone, as t does in `t ≥ ‖x‖`. Moving them to its surface mends a point that is outside.
import type { Minimisation } from '../../djc/minimisation.js';
import { type NormalCone, entriesAt, limitOf, normalForm } from '../../exact/cuts/normal-form.js';
import { HOLDS_DOWN, HOLDS_UP, addLocks } from '../../presolve/locks.js';

interface Epigraph {
  readonly cone: NormalCone;
  readonly entry: number;
  readonly variable: number;
  readonly coefficient: number;
}

export class Epigraphs {
  /** By the rows and conditions. An integer is held both ways. */
  private readonly locks: Uint8Array;
  private readonly all: Epigraph[] = [];
  /** Whether every cone has such a variable. */
  readonly isComplete: boolean;

  constructor(private readonly model: Minimisation) {
    const { integer, cones, cost } = model;
    const locks = (this.locks = integer.map((whole) => (whole ? HOLDS_UP | HOLDS_DOWN : 0)));
    addLocks(model.constraints, locks);
    addLocks(model.disjunctions.conditions, locks);
    const uses = new Int32Array(cost.length);
    for (const { rows } of cones) for (const j of rows.index) uses[j]++;
    // A move that helps the cone costs something, or the variable would not have been left outside.
    const isFree = (j: number): boolean => uses[j] === 1 && cost[j] !== 0 && this.mayMove(j, cost[j]);
    for (const cone of cones.map(normalForm)) {
      const entry = cone.entries.findIndex(({ index }) => index.some(isFree));
      if (entry < 0) continue;
      const { index, value } = cone.entries[entry];
      const e = index.findIndex(isFree);
      this.all.push({ cone, entry, variable: index[e], coefficient: value[e] });
    }
    this.isComplete = this.all.length === cones.length;
  }

  /** Moves `x` into the cones as far as it can. Returns what that costs, or Infinity if a cone may still be missed. */
  mend(x: Float64Array): number {
    const { lower, upper, cost } = this.model;
    let price = this.isComplete ? 0 : Infinity;
    for (const { cone, entry, variable, coefficient } of this.all) {
      const values = entriesAt(cone, x);
      const { value, direction } = limitOf(cone.powers, values, entry);
      const now = values[entry];
      const wanted =
        direction > 0 ? Math.max(now, value) : Math.min(direction < 0 ? now : Math.max(now, -value), value);
      const step = (wanted - now) / coefficient;
      if (step === 0) continue;
      const moved = x[variable] + step;
      const isAllowed = this.mayMove(variable, step) && moved >= lower[variable] && moved <= upper[variable];
      if (isAllowed && Number.isFinite(moved)) x[variable] = moved;
      price += isAllowed ? Math.abs(cost[variable] * step) : Infinity;
    }
    return price;
  }

  private mayMove(variable: number, direction: number): boolean {
    return !(this.locks[variable] & (direction > 0 ? HOLDS_DOWN : HOLDS_UP));
  }
}
