import { coneHolds, coneViolation } from '../djc/cones.js';
import { float64s } from '../djc/pool.js';
import type { Cone } from '../djc/problem.js';
import type { Program } from '../relax/program.js';
import { OuterApproximation, type Seeds } from './cuts/outer-approximation.js';
import { Presolved } from './presolve.js';
import { solveInFractions } from './rational.js';
import type { ContinuousResult } from './solver.js';
import type { Context, LpAnswer } from './verified-lp.js';
import { boundNeeded, dot, dualBound, farkasMargin, pointHolds } from './verify.js';

/** Cutting aims at this share of the tolerance, since the objective gains from whatever violation is left. */
const CONE_TARGET: number = 0.1;
/** Each round about quarters the violation of each small cone, so a solve that needs more than this is stuck. */
const MOST_ROUNDS: number = 300;

export interface Hints {
  readonly cutoff?: number;
  readonly near?: Float64Array;
  readonly seeds?: Seeds;
}

const INFEASIBLE: ContinuousResult = { status: 'infeasible', bound: Infinity };

/** Turns a point of the program that simplex sees into one of the program that was given. */
type Expand = (x: Float64Array) => Float64Array;

/** Solves a linear or conic program. The point, and for an LP the bound or certificate, are checked against `program`. */
export function solveContinuous(context: Context, program: Program, hints: Hints = {}): ContinuousResult {
  const result = solveInDoubles(context, program, hints);
  const last = result.status === 'numerics' && program.cones.length === 0 && solveInFractions(context, program);
  return last && (!last.x || isFeasible(context, program, last.x)) ? last : result;
}

/** The same with no last resort, for a relaxation, which can be split instead. */
export function solveInDoubles(context: Context, program: Program, hints: Hints): ContinuousResult {
  const presolved = new Presolved(program, context.tolerance);
  const reduced = presolved.program;
  if (!reduced) return INFEASIBLE;
  const cutoff = (hints.cutoff ?? Infinity) - presolved.offset;
  const near = hints.near && presolved.restrict(hints.near);
  const answer = solveOnce(context, reduced, (x) => presolved.restorePoint(x), program, {
    cutoff,
    near,
    seeds: hints.seeds,
  });
  const result = restore(context, program, presolved, answer);
  if (result.status !== 'numerics' || presolved.isUnchanged()) return result;

  // Substituting a fixed column rounds the rows' sides, which a badly conditioned program may not bear.
  const again = toResult(
    context,
    program,
    solveOnce(context, program, (x) => x, program, hints),
  );
  if (again.status !== 'numerics') return again;
  return { status: 'numerics', x: result.x ?? again.x, bound: Math.max(result.bound, again.bound) };
}

function solveOnce(context: Context, reduced: Program, expand: Expand, program: Program, hints: Hints): LpAnswer {
  if (reduced.cost.length === 0) {
    const x = float64s(0);
    return isFeasible(context, program, expand(x))
      ? { status: 'optimal', bound: 0, x, y: x }
      : { status: 'infeasible', bound: Infinity };
  }
  const outer = new OuterApproximation(context, reduced, hints.near);
  try {
    return solveLoaded(outer, program.cones, expand, hints);
  } finally {
    outer.lp.dispose();
  }
}

/** Solves a loaded program until its point, once expanded, is in the `cones`. */
export function solveLoaded(outer: OuterApproximation, cones: readonly Cone[], expand: Expand, hints: Hints): LpAnswer {
  const { cutoff = Infinity, seeds } = hints;
  if (cones.length === 0) return outer.lp.solve(cutoff);
  if (seeds) outer.seed(seeds);
  return cutUntilInside(outer, cones, expand, cutoff);
}

/** The result for a program that simplex saw as it is, perhaps with columns and cuts after its own. */
export function toResult(context: Context, program: Program, { status, bound, x, y }: LpAnswer): ContinuousResult {
  if (status === 'ray') return confirmUnbounded(context, program);
  const point = x?.slice(0, program.cost.length);
  const feasible = point && program.cones.every((cone) => coneHolds(cone, point, context.tolerance));
  return {
    status,
    bound,
    x: feasible ? point : undefined,
    y: status === 'optimal' ? y?.slice(0, program.rows.count) : undefined,
  };
}

/** Takes an answer for the presolved program back, and checks it again there. */
function restore(context: Context, program: Program, presolved: Presolved, answer: LpAnswer): ContinuousResult {
  const { status } = answer;
  const isLinear = program.cones.length === 0;
  if (status === 'ray') return confirmUnbounded(context, program);
  if (status === 'infeasible') {
    const y = isLinear && answer.y && presolved.restoreDuals(answer.y, float64s(program.cost.length));
    return !y || farkasMargin(program, y) > 0 ? INFEASIBLE : { status: 'numerics', bound: -Infinity };
  }
  const point = answer.x && presolved.restorePoint(answer.x);
  const x = point && isFeasible(context, program, point) ? point : undefined;
  const bound = answer.bound + presolved.offset;
  if (status !== 'optimal') return { status, x, bound };
  if (!x) return { status: 'numerics', bound };

  const y = answer.y && presolved.restoreDuals(answer.y, program.cost);
  const checked = isLinear ? dualBound(program, x, y!, context.literalBounds) : bound;
  const proved = !isLinear || checked >= boundNeeded(program.cost, x);
  return { status: proved ? status : 'numerics', x, y, bound: Math.min(checked, dot(program.cost, x)) };
}

export function isFeasible({ tolerance }: Context, program: Program, x: Float64Array): boolean {
  return pointHolds(program, x, tolerance) && program.cones.every((cone) => coneHolds(cone, x, tolerance));
}

/** Kelley's method: solves, adds the tangents that the point violates, and solves again from the same basis. */
function cutUntilInside(outer: OuterApproximation, cones: readonly Cone[], expand: Expand, cutoff: number): LpAnswer {
  const { tolerance } = outer.lp.context;
  let bound = -Infinity;
  let accepted: LpAnswer | undefined;
  let previous: Float64Array | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const answer = outer.solve(cutoff);
    bound = Math.max(bound, answer.bound);
    const { status, x } = answer;
    if (!x) return accepted ?? { ...answer, bound };
    const point = expand(x);
    const holds = cones.map((cone) => coneHolds(cone, point, tolerance));
    const inside = holds.every(Boolean);
    // Near the end the cuts are almost parallel and the duals poor, but an earlier round's bound may be enough.
    if (inside && bound >= boundNeeded(outer.lp.cost, x)) accepted = { ...answer, status: 'optimal', bound };
    if (status === 'stopped' || (inside && status === 'numerics')) return accepted ?? { ...answer, bound };
    if (!inside && bound >= cutoff) return accepted ?? { status: 'cutoff', bound };

    // The same point again means that the last cuts were within simplex's own tolerance.
    const stalled = previous?.every((value, j) => Math.abs(value - x[j]) <= 1e-14 * Math.abs(value));
    if (stalled && (accepted || !outer.lp.tighten())) break;
    previous = x;
    if (!outer.cutOff(x, (k) => !holds[k] || coneViolation(cones[k], point) > CONE_TARGET * tolerance)) break;
  }
  return accepted ?? { status: 'numerics', bound };
}

/** A program with an improving ray is unbounded if it has a point at all. */
function confirmUnbounded(context: Context, program: Program): ContinuousResult {
  const { status, x } = solveContinuous(context, { ...program, cost: float64s(program.cost.length) });
  if (x) return { status: 'unbounded', x, bound: -Infinity };
  return { status, bound: status === 'infeasible' ? Infinity : -Infinity };
}
