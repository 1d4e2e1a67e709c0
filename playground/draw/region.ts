import { addQuadratic } from '../../src/djc/curves/evaluate.js';
import { span } from '../../src/djc/draft.js';
import { linearParts } from '../../src/djc/origins.js';
import type { Cone, Curves, Problem } from '../../src/djc/problem.js';
import { activity, type Rows } from '../../src/djc/rows.js';
import { Sum } from '../../src/djc/sum.js';
import type { Pair } from '../../src/report/chart.js';
import { type Polygon, between, meeting } from './polygon.js';

/** A convex function that is at most 0 where a curve holds. */
type Excess = (point: Pair) => number;

/** As shares of a polygon's size: how far a corner may stand out, and the step by which slopes are measured. */
const SLACK: number = 5e-4;
const STEP: number = 1e-6;
/** A round at least halves the distance from a far corner to the curve. */
const ROUNDS: number = 60;

/** A polygon, and the curves that are yet to be cut from it. */
export interface Region {
  readonly polygon: Polygon;
  readonly curves: readonly Excess[];
}

/** Where the rows from `first` to `end − 1` hold. Undefined if one has a curve that cannot be drawn. */
export function regionOf(
  problem: Problem,
  box: Polygon,
  kind: 'constraints' | 'conditions',
  first: number,
  end: number,
): Region | undefined {
  const { constraints, disjunctions } = linearParts(problem);
  const rows: Rows = kind === 'constraints' ? constraints : disjunctions.conditions;
  const curves: Excess[] = [];
  let polygon = box;
  for (let row = first; row < end; row++) {
    const id = problem.written?.curves[kind].get(row);
    const excess = id === undefined ? undefined : excessOf(problem.written!.curves, id, rows, row);
    if (id === undefined) polygon = meeting(polygon, rows, row, row + 1);
    else if (excess) curves.push(excess);
    else return undefined;
  }
  return { polygon, curves };
}

/** Of the row with the curve `id`, if that is a convex quadratic, or a quadratic or rotated cone. */
function excessOf({ all, shapes }: Curves, id: number, rows: Rows, row: number): Excess | undefined {
  const curve = all[id];
  if ('rows' in curve) return coneExcess(curve);
  const { squares, switched } = shapes[id]!;
  if (!squares || squares.heads.length > 0 || switched.values.length > 0) return undefined;
  const side = (squares.sign > 0 ? rows.upper : rows.lower)[row];
  return (point) => squares.sign * addQuadratic(new Sum().addRow(rows, row, point), curve, point).less(side);
}

function coneExcess({ type, rows }: Cone): Excess | undefined {
  if (type !== 'quadratic' && type !== 'rotatedQuadratic') return undefined;
  return (point) => {
    const [head, ...rest] = span(0, rows.count, (i) => rows.constant[i] + activity(rows, i, point));
    if (type === 'quadratic') return Math.hypot(...rest) - head;
    return Math.hypot((head - rest[0]) / Math.SQRT2, ...rest.slice(1)) - (head + rest[0]) / Math.SQRT2;
  };
}

/** The part of a polygon where the curves hold: each corner that stands out is cut off by a tangent. */
export function within(polygon: Polygon, curves: readonly Excess[]): Polygon {
  for (let round = 0; round < ROUNDS; round++) {
    const corners = polygon;
    const size = corners.reduce((most, [u, v]) => Math.max(most, Math.hypot(u - corners[0][0], v - corners[0][1])), 0);
    const step = STEP * size;
    for (const excess of curves) {
      for (const [u, v] of corners) {
        const slope = (du: number, dv: number): number =>
          (excess([u + du, v + dv]) - excess([u - du, v - dv])) / (2 * step);
        const [over, a, b] = [excess([u, v]), slope(step, 0), slope(0, step)];
        if (over > SLACK * size * Math.hypot(a, b)) polygon = between(polygon, [a, b], -Infinity, a * u + b * v - over);
      }
    }
    if (polygon === corners) break;
  }
  return polygon;
}
