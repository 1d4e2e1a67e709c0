// A point on the model's variables, and how far it is from meeting terms.
import { F64s, Meter, greater, unset, vec } from '../../../simplex/assembly/memory';
import { Domain, isAllowed } from './domain';
import { Model } from './model';

export class Point {
  /** The relaxation's solution, or the candidate of a heuristic. The host reads and writes it. */
  static values: F64s = unset<F64s>();
  /** The best solution, if there is one. */
  static best: F64s = unset<F64s>();
  static hasBest: bool = false;
  /** What `closestTerm` last found. */
  static violation: f64 = 0;
}

/** One over each condition's range at the root. An unbounded variable counts as 1 wide. */
let scale = unset<F64s>();

export function createPoint(): void {
  Point.values = vec<f64>(Model.variables);
  Point.best = vec<f64>(Model.variables);
  Point.hasBest = false;
  const rows = Model.conditions;
  scale = vec<f64>(rows.count);
  for (let i = 0; i < rows.count; i++) {
    let range: f64 = 1e-300;
    for (let e = rows.start[i]; e < rows.start[i + 1]; e++) {
      const width = -Domain.root[2 * rows.index[e] + 1] - Domain.root[2 * rows.index[e]];
      range += abs(rows.value[e]) * (width < 1e9 ? width + 1e-9 : 1);
    }
    scale[i] = 1 / range;
  }
}

/** The violation of a term's worst condition, as a share of that condition's range. */
export function violationOf(term: i32, x: F64s): f64 {
  const rows = Model.conditions;
  const first = Model.conditionStart[term];
  const end = Model.conditionStart[term + 1];
  let worst: f64 = 0;
  for (let i = first; i < end; i++) {
    const value = rows.dot(i, x);
    worst = greater(worst, greater(rows.lower[i] - value, value - rows.upper[i]) * scale[i]);
  }
  Meter.work += 4 + 3 * (rows.start[end] - rows.start[first]);
  return worst;
}

/** The allowed term that `x` comes closest to, or the first that it meets within `enough`. */
export function closestTerm(disjunction: i32, x: F64s, enough: f64): i32 {
  let best = -1;
  let least: f64 = Infinity;
  for (let t = Model.termStart[disjunction], end = Model.termStart[disjunction + 1]; t < end && least > enough; t++) {
    if (!isAllowed(t)) continue;
    const own = violationOf(t, x);
    if (best >= 0 && !(own < least)) continue;
    least = own;
    best = t;
  }
  Point.violation = least;
  return best;
}
