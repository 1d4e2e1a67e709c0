import { validateCone } from '../cones.js';
import { within } from '../errors.js';
import type { Curve, Problem } from '../problem.js';
import type { Shape } from './curve.js';
import { lowerCurves } from './lower.js';

/** Runs the analysis of a quadratic, and tells the user where any fault in it is. */
export type Blame = (analyse: () => Shape) => Shape;

export function placedAt(place: string): Blame {
  return (analyse) => {
    try {
      return analyse();
    } catch (error) {
      throw within(error, place);
    }
  };
}

/** Collects the curves of a model while a `ProblemBuilder` collects its linear parts. */
export class CurvesBuilder {
  readonly all: Curve[] = [];
  /** These three hold numbers that `add` gave. */
  objective: number = -1;
  readonly constraints: Map<number, number> = new Map();
  readonly conditions: Map<number, number> = new Map();
  /** Whether `values` has the objective's convex part, as it does for LP and MPS files. */
  reportsObjective: boolean = false;
  private readonly blames: (Blame | undefined)[] = [];

  /** Returns the curve's number. Throws if a cone's size or weights do not suit its type. */
  add(curve: Curve, blame?: Blame): number {
    if ('rows' in curve) validateCone(curve.type, curve.rows.count, curve.weights);
    this.blames.push(blame);
    return this.all.push(curve) - 1;
  }

  /** The problem to solve, given the linear parts. */
  finish(linear: Problem): Problem {
    const { all, objective, constraints, conditions, reportsObjective } = this;
    if (all.length === 0) return linear;
    const curves = { all, shapes: [], objective, constraints, conditions, reportsObjective };
    return lowerCurves(linear, curves, { blame: (id, analyse) => this.blames[id]?.(analyse) ?? analyse() });
  }
}
