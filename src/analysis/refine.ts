import { objectiveValue } from '../djc/check.js';
import { squaresAt, writtenRowHolds } from '../djc/curves/evaluate.js';
import { lowerCurves } from '../djc/curves/lower.js';
import { DEFAULT_GAP, type SolveOptions, defaultAbsoluteGap, relativeGap } from '../djc/options.js';
import { givenTerm, ownCounts } from '../djc/origins.js';
import type { Problem } from '../djc/problem.js';
import type { Result } from '../djc/result.js';
import type { Budget } from './budget.js';
import { pickDisjunctions } from './parts.js';
import { direction } from './solution.js';

/** Each round shrinks the error by the cones' tolerance, unless it moves to other terms. */
const MOST_ROUNDS: number = 3;

/** A polished point moves by at most this share of a quadratic's radius, so the new squares are 1e-6 of the old. */
const REACH: number = 1e-3;

/**
 * A cone is met to a tolerance relative to its squares, which is coarse if they are large. Where that leaves a quadratic
 * row missed by more than a linear one may be, or the gap open, the quadratics are expanded anew around the point found.
 * A short search near the point usually settles it; if not, the whole is searched again.
 */
export async function refine(problem: Problem, budget: Budget, options: SolveOptions, first: Result): Promise<Result> {
  const { linear, curves } = problem.written!;
  const settle = (result: Result): Result => settled(problem, options, result);
  const original = settle(first);
  let [result, centred] = [original, problem];
  for (let round = 0; result.values; round++) {
    const x = pointOf(problem, result);
    const isCoarse = missesFinely(centred, x);
    if (!isCoarse && result.stop !== 'numerics') return result;
    if (round === MOST_ROUNDS || budget.spent || !curves.shapes.some((shape) => shape?.squares)) break;
    const coarse = centred;
    centred = lowerCurves({ ...linear, tolerance: problem.tolerance }, curves, { near: x });
    if (isCoarse) {
      const near = await budget.further(around(centred, coarse, x, result.activeTerms!));
      if (near.values && !missesFinely(centred, pointOf(problem, near))) {
        const polished = settle(movedTo(problem, result, near));
        if (polished.stop !== 'numerics') return polished;
      }
    }
    if (result.stop !== 'proved' && result.stop !== 'numerics') break;
    const next = await budget.further(centred);
    if (next.status === 'infeasible' && missesFinely(problem, pointOf(problem, original))) return next;
    if (next.stop !== 'proved' && next.stop !== 'numerics') break;
    const { status, stop, bound } = next;
    // Duals and further solutions belong to the choices, and outlast a better point with the same ones.
    const isSame = next.values && haveSameChoices(problem, result, next);
    result = settle(isSame ? movedTo(problem, { ...result, status, stop, bound }, next) : next);
  }
  if (original.values && missesFinely(problem, pointOf(problem, original))) {
    budget.warnings.add("a quadratic row is met only to a cone's relative tolerance");
  }
  return original;
}

function haveSameChoices({ variableNames, integer }: Problem, a: Result, b: Result): boolean {
  const hasSameValue = (name: string, j: number): boolean => !integer[j] || a.values![name] === b.values![name];
  return a.activeTerms!.every((term, d) => term === b.activeTerms![d]) && variableNames.every(hasSameValue);
}

/** The result with the point of a search near its own, which has the same terms. */
function movedTo(problem: Problem, result: Result, near: Result): Result {
  const objective = objectiveValue(problem, pointOf(problem, near)) + 0;
  const point = {
    objective,
    values: near.values!,
    activeTerms: result.activeTerms!,
    ...(near.truth && { truth: near.truth }),
  };
  return { ...result, ...point, ...(result.solutions && { solutions: result.solutions.with(0, point) }) };
}

/** Auxiliaries, which no quadratic holds, are left at 0. */
function pointOf(problem: Problem, { values }: Result): Float64Array {
  const own = ownCounts(problem).variables;
  return Float64Array.from(problem.variableNames, (name, j) => (j < own ? values![name] : 0));
}

/** The result with the objective as it was written, and `optimal` only if that closes the gap. */
function settled(problem: Problem, options: SolveOptions, result: Result): Result {
  if (!result.values || result.status === 'unbounded') return result;
  const objective = objectiveValue(problem, pointOf(problem, result)) + 0;
  if (result.bound === null) return { ...result, objective };
  const bound = direction(problem) * (result.bound - objective) > 0 ? objective : result.bound;
  const { gap = DEFAULT_GAP, absoluteGap = defaultAbsoluteGap(problem) } = options;
  const isOpen = Math.abs(objective - bound) > Math.max(absoluteGap, gap * Math.abs(objective));
  const demoted = result.status === 'optimal' && isOpen && ({ status: 'feasible', stop: 'numerics' } as const);
  return { ...result, objective, bound, gap: relativeGap(objective, bound), ...demoted };
}

/** Whether a quadratic row holds at `x` only by the room that its cone needs. */
function missesFinely(problem: Problem, x: Float64Array): boolean {
  const { linear, curves } = problem.written!;
  const groups = [
    [linear.constraints, curves.constraints],
    [linear.disjunctions.conditions, curves.conditions],
  ] as const;
  return groups.some(([rows, curved]) =>
    [...curved].some(
      ([row, id]) => !writtenRowHolds(problem, rows, row, id, x, true) && writtenRowHolds(problem, rows, row, id, x),
    ),
  );
}

/** The problem with the point's integers and terms, and its quadratics' variables close to it. */
function around(problem: Problem, coarse: Problem, x: Float64Array, terms: readonly number[]): Problem {
  const own = ownCounts(problem);
  const reach = new Map<number, number>();
  for (const shape of coarse.written!.curves.shapes) {
    if (!shape?.squares) continue;
    const size = squaresAt(shape.squares, x);
    const { first, second, values } = shape.squares.convex;
    first.forEach((j, k) => {
      if (j === second[k]) reach.set(j, Math.max(reach.get(j) ?? 0, REACH * Math.sqrt(1 + size / Math.abs(values[k]))));
    });
  }
  const reachOf = (j: number): number => (j < own.variables && problem.integer[j] ? 0 : (reach.get(j) ?? Infinity));
  const all = [...problem.disjunctionNames.keys()];
  return {
    ...problem,
    lower: problem.lower.map((side, j) => Math.max(side, x[j] - reachOf(j))),
    upper: problem.upper.map((side, j) => Math.min(side, x[j] + reachOf(j))),
    disjunctions: pickDisjunctions(problem.disjunctions, all, (conditions, d, term) => {
      if (d < own.disjunctions && givenTerm(problem, d, term) !== terms[d]) conditions.finishRow(1, 1);
    }),
  };
}
