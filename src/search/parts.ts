import { type Minimisation, meets, sizeOf, valueAt } from '../djc/minimisation.js';
import { float64s, int32s } from '../djc/pool.js';
import { type Part, modelOfPart } from '../presolve/parts.js';
import { confirm } from './confirm.js';
import { Incumbent } from './goal.js';
import type { Outcome, Task } from './task.js';

/** Each part first gets this much work for each of its entries, and this many times more in each later pass. */
const FIRST_EFFORT: number = 1e5;
const GROWTH: number = 6;
/** A part's points are checked to this share of the tolerance, which leaves room for the way back through presolve. */
const TOLERANCE_SHARE: number = 0.3;

interface Piece {
  readonly part: Part;
  readonly model: Minimisation;
  best: Incumbent;
  bound: number;
  finished: boolean;
}

/** Infinity for a point that fails the part's check. */
export function valueOfPart(model: Minimisation, x: Float64Array, tolerance: number): number {
  return meets(model, x, TOLERANCE_SHARE * tolerance) ? valueAt(model, x) : Infinity;
}

function total(pieces: readonly Piece[], of: (piece: Piece) => number, offset: number): number {
  return pieces.reduce((sum, piece) => sum + of(piece), offset);
}

/**
 * Searches independent parts one at a time, so that their trees add up and do not multiply. Where the sum settles
 * nothing, as with an unbounded part, `finished` is false with work to spare, and the model is to be searched whole.
 */
export async function solveParts(task: Task, parts: readonly Part[]): Promise<Outcome> {
  const { model, goal, run } = task;
  const column = int32s(model.cost.length).fill(-1);
  const incumbentOf = (own: Minimisation, gap: number, allowed: number): Incumbent =>
    new Incumbent(
      (x) => valueOfPart(own, x, run.tolerance),
      {
        gap,
        absoluteGap: allowed / parts.length,
      },
      (x) => confirm(own, x, run),
    );
  const pieces = parts.map((part): Piece => {
    const own = modelOfPart(model, part, column);
    return {
      part,
      model: own,
      best: incumbentOf(own, run.options.gap ?? 1e-4, goal.allowance),
      bound: -Infinity,
      finished: false,
    };
  });
  let work = 0;
  const outcome = (finished: boolean): Outcome => {
    const bound = pieces.some((piece) => piece.bound === Infinity)
      ? Infinity
      : total(pieces, (piece) => piece.bound, model.offset);
    return { bound, work, finished: finished || bound >= goal.cutoff };
  };
  const combine = async (): Promise<boolean> => {
    const x = float64s(model.cost.length);
    for (const { part, best } of pieces) part.variables.forEach((j, k) => (x[j] = best.point?.[k] ?? NaN));
    return goal.offer(x, 'the parts') || goal.mend(x, 'the parts');
  };

  for (let effort = FIRST_EFFORT, isShared = false; ; effort *= GROWTH) {
    for (const piece of pieces) {
      if (piece.finished) continue;
      if (run.limit || work >= task.effort) break;
      const isLast = isShared && pieces.every((other) => other === piece || other.finished);
      const own = Math.min(task.effort - work, isLast ? Infinity : effort * (sizeOf(piece.model) + 1000));
      const result = await task.solve({ ...task, model: piece.model, goal: piece.best, effort: own, watch: undefined });
      work += result.work;
      piece.bound = Math.max(piece.bound, Math.min(result.bound, piece.best.value));
      piece.finished = result.finished;
      if (piece.bound === Infinity || piece.best.value === -Infinity) return outcome(false);
    }
    const isComplete = pieces.every(({ best }) => best.point);
    if (isComplete && !(await combine())) return outcome(false);
    task.watch?.(outcome(false).bound, pieces.filter(({ finished }) => !finished).length);
    if (outcome(false).finished || run.limit || work >= task.effort) return outcome(false);
    if (pieces.every(({ finished }) => finished) && (isShared || !isComplete)) return outcome(false);
    if (!isComplete || isShared) continue;
    // Values of both signs cancel, so each part's own relative gap may not be enough for the sum.
    isShared = true;
    for (const piece of pieces) {
      const point = piece.best.point!;
      piece.best = incumbentOf(piece.model, 0, 0.9 * goal.allowance);
      piece.best.offer(point, '');
      piece.finished = piece.bound >= piece.best.cutoff;
    }
  }
}
