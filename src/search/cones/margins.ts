// Margins: variables that widen cones, and that only one term limits. Until that term is chosen their cones need no cuts,
// and the margin that a point needs is how far it is from the term.
import type { Minimisation } from '../../djc/minimisation.js';
import { usedOutsideRows } from '../../presolve/edit.js';
import { type NormalCone, entriesAt, isInside, norm, normalForm } from '../../exact/cuts/normal-form.js';
import { type Bounds, type Formulation, isSet } from '../../relax/formulation.js';

const BISECTIONS: number = 40;

interface Widened {
  readonly cone: NormalCone;
  /** What a unit of the margin's variable adds to each entry. */
  readonly rates: readonly number[];
}

interface Margin {
  readonly variable: number;
  /** The side that is set once its term is chosen. */
  readonly side: number;
  readonly cones: Widened[];
}

/** The term of each variable of a cone that costs nothing, and is in no row but a lower bound in that term. */
function findLimited(model: Minimisation): Map<number, number> {
  const { cost, integer, lower, upper, constraints, disjunctions } = model;
  const { conditions, conditionStart } = disjunctions;
  const uses = new Int32Array(cost.length);
  for (const { index } of [constraints, conditions]) for (const j of index) uses[j]++;
  const inCone = usedOutsideRows(model, false);
  const terms = new Map<number, number>();
  for (let term = 0; term + 1 < conditionStart.length; term++) {
    for (let i = conditionStart[term]; i < conditionStart[term + 1]; i++) {
      const [e, j] = [conditions.start[i], conditions.index[conditions.start[i]]];
      const isFloor = conditions.start[i + 1] === e + 1 && conditions.value[e] > 0 && conditions.upper[i] === Infinity;
      const isFree = inCone[j] && uses[j] === 1 && cost[j] === 0 && !integer[j] && upper[j] - lower[j] < Infinity;
      if (isFloor && isFree) terms.set(j, term);
    }
  }
  return terms;
}

/** The greatest value within a range that the margin's variable may have, where it is now `high`. */
function greatest({ cone, rates }: Widened, x: Float64Array, low: number, high: number): number {
  const values = entriesAt(cone, x);
  if (isInside(cone.powers, values)) return high;
  if (cone.powers?.length === 1) return Math.max(low, high + (norm(values, 1) - values[0]) / rates[0]);
  const from = high;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (
      isInside(
        cone.powers,
        values.map((value, k) => value + rates[k] * (middle - from)),
      )
    )
      low = middle;
    else high = middle;
  }
  return low;
}

export class Margins {
  /** By cone of the model: the side that must be set before it needs cuts, or −1. */
  readonly guards: number[];
  readonly variables: readonly number[];
  private readonly all: Margin[];
  private readonly model: Minimisation;

  constructor({ problem, termSide }: Formulation) {
    this.model = problem;
    const limited = findLimited(problem);
    const margins = new Map(
      [...limited].map(([variable, term]) => [variable, { variable, side: termSide[term], cones: [] as Widened[] }]),
    );
    const owners = problem.cones.map((given) => {
      const own = [...new Set(given.rows.index.filter((j) => limited.has(j)))];
      if (own.length === 0) return -1;
      const cone = normalForm(given);
      const rates = cone.entries.map(({ index, value }) => value[index.indexOf(own[0])] ?? 0);
      const left = cone.powers?.length ?? 2;
      const widens = rates.every((rate, k) => (k < left ? rate < 0 : cone.powers ? rate === 0 : rate > 0));
      if (own.length === 1 && widens) margins.get(own[0])?.cones.push({ cone, rates });
      else for (const j of own) margins.delete(j);
      return own[0];
    });
    this.guards = owners.map((j) => margins.get(j)?.side ?? -1);
    this.variables = [...margins.keys()];
    this.all = [...margins.values()];
  }

  /** Gives each margin whose term is not chosen the least width that `x` needs. Returns how many cones that has taken. */
  measure(x: Float64Array, bounds: Bounds): number {
    const { lower, upper } = this.model;
    let count = 0;
    for (const { variable, side, cones } of this.all) {
      if (isSet(bounds, side)) continue;
      x[variable] = isSet(bounds, side ^ 1) ? lower[variable] : upper[variable];
      if (x[variable] === lower[variable]) continue;
      for (const cone of cones) x[variable] = greatest(cone, x, lower[variable], x[variable]);
      count += cones.length;
    }
    return count;
  }
}
