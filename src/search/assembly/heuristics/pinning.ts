// Holds the variables at a point in their order, and lets propagation move the later ones. Where the first determine the
// rest, as the inputs of a network or a controller do, that gives a solution near any point.
import { F64s, Meter } from '../../../simplex/assembly/memory';
import { Domain, Kind, openLevel, raise } from '../core/domain';
import { Model } from '../core/model';
import { backtrack, propagate } from '../core/propagate';

function clamped(j: i32, x: F64s): f64 {
  return min(max(Model.whole[j] ? nearest(x[j]) : x[j], Domain.bounds[2 * j]), -Domain.bounds[2 * j + 1]);
}

/** Moves `x`, and leaves the domain as it was. Nothing is learned, since a continuous bound has no negation. */
export function pinPoint(x: F64s, until: f64): void {
  const level = Domain.level;
  // Runs of variables are held together, so that long rows are looked at seldom.
  for (let first = 0, run = 1; first < Model.variables && Meter.work < until;) {
    const end = min(first + run, Model.variables);
    openLevel();
    for (let j = first; j < end; j++) {
      const value = clamped(j, x);
      if (value > Domain.bounds[2 * j]) raise(2 * j, value, Kind.Decision);
      if (-value > Domain.bounds[2 * j + 1]) raise(2 * j + 1, 0 - value, Kind.Decision);
    }
    const holds = propagate();
    if (!holds) backtrack(Domain.level - 1);
    if (holds || run === 1) first = end;
    run = holds ? run + (run + 1) / 2 : (run + 3) / 4;
  }
  for (let j = 0; j < Model.variables; j++) x[j] = clamped(j, x);
  backtrack(level);
}
