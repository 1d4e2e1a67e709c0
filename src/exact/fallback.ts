import type { Program } from '../relax/program.js';
import { isFeasible, solveContinuous } from './continuous.js';
import { isOrdinary } from './ordinary.js';
import { Presolved } from './presolve.js';
import type { ExactResult, MixedRequest } from './solver.js';
import type { Context } from './verified-lp.js';
import { boundNeeded, dot } from './verify.js';

/** Work aims at this share of the allowed gap, so that rounding cannot leave it open. */
const GAP_SHARE: number = 0.99;

/**
 * Hands a linear program with ordinary numbers to the engine's own branch-and-bound, and confirms its point with the
 * integers fixed. Any other program with integers ends in `numerics`.
 */
export function solveMixed(
  context: Context,
  program: Program,
  integer: Uint8Array,
  request: MixedRequest,
): ExactResult {
  const presolved = new Presolved(program, context.tolerance, integer);
  const reduced = presolved.program;
  if (!reduced) return { status: 'infeasible', bound: Infinity };
  const confirm = (candidate: Float64Array): ExactResult => {
    const near = presolved.restorePoint(candidate).map((value, j) => (integer[j] ? Math.round(value) + 0 : value));
    const fix = (side: number, j: number): number => (integer[j] ? near[j] : side);
    const result = solveContinuous(context, {
      ...program,
      lower: program.lower.map(fix),
      upper: program.upper.map(fix),
    });
    // After a halt there is no time for an LP, but the engine's own point may pass the check.
    return result.status === 'stopped' && isFeasible(context, program, near) ? { ...result, x: near } : result;
  };
  const left = Uint8Array.from(presolved.restrict(integer));
  if (!left.includes(1)) return confirm(new Float64Array(left.length));
  if (reduced.cones.length > 0 || !isOrdinary(reduced)) return { status: 'numerics', bound: -Infinity };

  const { gap, offset, deadline } = request;
  const settings = { gap: GAP_SHARE * gap, offset: offset + presolved.offset, halt: context.halt, deadline };
  const answer = context.backend.solveMilp(reduced, left, settings);
  if (answer.status === 'infeasible') return { status: 'infeasible', bound: Infinity };
  const x = answer.x && confirm(answer.x).x;
  const bound = answer.bound + presolved.offset;
  // The engine's bound is not believed if its own point, once confirmed, contradicts it.
  if (x && bound - dot(program.cost, x) > dot(program.cost, x) - boundNeeded(program.cost, x))
    return { status: 'numerics', x, bound: -Infinity };
  return { status: context.halt() ? 'stopped' : x && answer.status === 'optimal' ? 'optimal' : 'numerics', x, bound };
}
