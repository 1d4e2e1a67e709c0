import type { Cone } from '../djc/problem.js';
import { FEASIBILITY_TOLERANCE } from '../djc/tolerance.js';
import type { Hints } from './continuous.js';
import { entriesAt, normalForm } from './cuts/normal-form.js';
import type { ContinuousRequest, ExactLimits } from './solver.js';

/** `aborted` is read each time, since on a worker thread it is a view of shared memory and no event can arrive. */
export function haltAt({ deadline, signal }: ExactLimits): boolean {
  return signal?.aborted === true || (deadline < Infinity && performance.now() >= deadline);
}

export function toleranceOf({ tolerance = Infinity }: ExactLimits): number {
  return Math.min(tolerance, FEASIBILITY_TOLERANCE);
}

/** Turns a request's estimate into a point of each cone's normal form, at which the first tangents are taken. */
export function hintsOf(cones: readonly Cone[], { cutoff, near }: ContinuousRequest): Hints {
  return { cutoff, near, seeds: near && cones.map((cone) => [entriesAt(normalForm(cone), near)]) };
}
