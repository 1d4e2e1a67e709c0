import { ModelError } from '../errors.js';
import { expected, readNumber } from '../json/values.js';
import type { Breakpoint } from './piecewise.js';
import { inCall } from './shape.js';

/** `f` is first looked at in this many equal steps, and then ever more closely where it bends. */
const FIRST_STEPS: number = 4096;
/** Where in a step `f` is compared with its chord. The shares are irrational, so that no period hides from them all. */
const PROBES: readonly number[] = [Math.SQRT2 - 1.2, Math.PI - 2.65, Math.E - 1.94];
/** The share of the tolerance by which a probe may miss its chord. */
const PROBE_SHARE: number = 1 / 64;
/** The share left for the pieces. At a kink or a jump between probes, a chord is missed by up to 5 times as much. */
const PIECE_SHARE: number = 1 - 5 * PROBE_SHARE;
/** A step of this share of the interval over which `f` still changes holds a jump. */
const JUMP_WIDTH: number = 2 ** -50;
/** Some 100,000 pieces, which is far more than can be solved. */
const MOST_SAMPLES: number = 2 ** 20;

/**
 * Few breakpoints on `f`, for `model.piecewise`, whose pieces stay within `tolerance` of it from `from` to `to`. Kinks
 * and jumps are found. It can only sample `f`, so a spike narrower than 1/10,000 of the interval may go unseen.
 */
export function approximate(f: (x: number) => number, from: number, to: number, tolerance: number): Breakpoint[] {
  return inCall('approximate', () => {
    if (typeof f !== 'function') throw expected('a function', f);
    if (readNumber(from) > readNumber(to))
      throw new ModelError(`the interval ends at ${to}, before it starts at ${from}`);
    if (!Number.isFinite(to - from)) throw new ModelError('the interval is too long to hold');
    if (!(readNumber(tolerance) > 0)) throw expected('a tolerance above 0', tolerance);
    return thin(sample(f, from, to, PROBE_SHARE * tolerance), PIECE_SHARE * tolerance);
  });
}

/** Points of `f` in order, with `f` nearly straight between neighbours. The two sides of a jump have one x. */
function sample(f: (x: number) => number, from: number, to: number, error: number): Breakpoint[] {
  function at(x: number): Breakpoint {
    const y = f(x);
    if (typeof y !== 'number' || !Number.isFinite(y)) throw expected(`a finite number from the function at ${x}`, y);
    return [x, y];
  }
  const points = [at(from)];

  function refine(left: Breakpoint, right: Breakpoint): void {
    const width = right[0] - left[0];
    const middle = left[0] + width / 2;
    if (points.length > MOST_SAMPLES) {
      throw new ModelError(
        `near ${middle} the function needs too many pieces; raise the tolerance, or keep clear of any pole`,
      );
    }
    if (width <= JUMP_WIDTH * (to - from) || middle === left[0] || middle === right[0]) {
      const last = points.at(-1)!;
      if (Math.abs(right[1] - last[1]) > error) points.push([last[0], right[1]]);
      return;
    }
    const isStraight = PROBES.every((share) => {
      const [x, y] = at(left[0] + share * width);
      return Math.abs(left[1] + ((x - left[0]) / width) * (right[1] - left[1]) - y) <= error;
    });
    if (isStraight) return void points.push(right);
    const centre = at(middle);
    refine(left, centre);
    refine(centre, right);
  }

  for (let step = 1, left = points[0]; step <= FIRST_STEPS; step++) {
    const right = at(step === FIRST_STEPS ? to : from + ((to - from) / FIRST_STEPS) * step);
    refine(left, right);
    left = right;
  }
  // A jump at the very end was put at the sample before it.
  const end = points.at(-1)![0];
  return end === to ? points : points.map(([x, y]) => [x === end ? to : x, y]);
}

/** From each point that is kept, the farthest one whose chord passes within `error` of all between. */
function thin(points: readonly Breakpoint[], error: number): Breakpoint[] {
  const kept = [points[0]];
  for (let start = 0; start < points.length - 1; kept.push(points[start])) {
    const [x0, y0] = points[start];
    // The slopes of the chords from the start that pass all the points so far.
    let [least, most] = [-Infinity, Infinity];
    let next = start + 1;
    for (let k = next; k < points.length && least <= most; k++) {
      const [run, rise] = [points[k][0] - x0, points[k][1] - y0];
      if (run === 0) {
        if (Math.abs(rise) > error) break;
        continue;
      }
      if (rise / run >= least && rise / run <= most) next = k;
      least = Math.max(least, (rise - error) / run);
      most = Math.min(most, (rise + error) / run);
    }
    start = next;
  }
  return kept;
}
