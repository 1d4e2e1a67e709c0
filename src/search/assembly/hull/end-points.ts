// The hull of terms that are all points or segments: a convex combination of their ends, with one row in all.
// Neighbouring terms that meet, as the pieces of a continuous function do, share a column.
import { F64s, Vec } from '../../../simplex/assembly/memory';
import { INTEGER, Model } from '../core/model';
import { BY_END_POINTS } from '../relaxation/columns';
import { Draft, addColumn, addRow, equate, shareColumn } from './draft';
import { Form } from './form';
import { scratch } from './scratch';
import { Shape, Shapes, sizeOver } from './shapes';

/** Ends this close, relative to their size, differ by rounding alone. */
const SAME_POINT: f64 = 1e-13;

function samePoint(a: F64s, b: F64s): bool {
  for (let k = 0; k < Shapes.width; k++) if (!(abs(a[k] - b[k]) <= SAME_POINT * (abs(a[k]) + abs(b[k])))) return false;
  return true;
}

/** 1 for a point, 2 for a bounded segment, and 0 for any other term. */
function countEnds(shape: Shape): i32 {
  let ends = 1;
  for (let k = 0; k < Shapes.width; k++) {
    if (shape.definition[k] || shape.lower[k] === shape.upper[k]) continue;
    if (ends++ > 1 || shape.upper[k] - shape.lower[k] === Infinity) return 0;
  }
  return shape.conditionCount > 0 ? 0 : ends;
}

/** A corner of a term's box, with the defined variables filled in. */
function pointAt(shape: Shape, corner: F64s): F64s {
  const point = scratch<f64>(Shapes.width);
  for (let k = 0; k < Shapes.width; k++) {
    const definition = shape.definition[k];
    point[k] = definition ? definition.least(corner, corner) : corner[k];
  }
  return point;
}

/** Ties each variable to the `points`, which the columns of `total` weigh. `ends` has two for each term. */
function link(total: Form, points: Vec<F64s>, ends: Vec<F64s>): void {
  for (let k = 0; k < Shapes.width; k++) {
    const form = Form.empty();
    for (let at = 0; at < total.length; at++) {
      form.push(total.index[at], points[at][k]);
      form.summed = max(form.summed, abs(points[at][k]));
    }
    let varies = false;
    for (let position = 0; position < Shapes.count; position++) {
      const definition = Shapes.all[position].definition[k];
      if (definition) form.summed = max(form.summed, sizeOver(definition, position, position + 1));
      if (ends[2 * position][k] !== ends[2 * position + 1][k]) varies = true;
    }
    equate(Shapes.variables[k], form, varies && Model.whole[Shapes.variables[k]] === INTEGER);
  }
}

/** False, with nothing written, if a term is neither a point nor a segment. */
export function addEndPointHull(): bool {
  for (let position = 0; position < Shapes.count; position++) if (countEnds(Shapes.all[position]) === 0) return false;
  const ends = scratch<F64s>(2 * Shapes.count);
  const points = scratch<F64s>(2 * Shapes.count);
  const weights = scratch<Form>(Shapes.count);
  const total = Form.empty();
  for (let position = 0, previous = 0; position < Shapes.count; position++) {
    const shape = Shapes.all[position];
    const first = total.length;
    const weight = Form.empty();
    weights[position] = weight;
    ends[2 * position] = pointAt(shape, shape.lower);
    ends[2 * position + 1] = pointAt(shape, shape.upper);
    for (let end = 0, count = countEnds(shape); end < count; end++) {
      const point = ends[2 * position + end];
      let at = previous;
      while (at < first && !samePoint(points[at], point)) at++;
      if (at < first) {
        shareColumn(shape.term, total.index[at]);
        weight.add(total.index[at], 0.5);
        weights[position - 1].add(total.index[at], -0.5);
      } else {
        const column = addColumn(shape.term, 0, 1);
        points[total.length] = point;
        total.push(column, 1);
        weight.push(column, 1);
      }
    }
    previous = first;
  }
  addRow(total, 1, 1);

  for (let position = 0; position < Shapes.count; position++) {
    const term = Shapes.all[position].term;
    const weight = weights[position].kept();
    Draft.form[term] = BY_END_POINTS;
    Draft.weight[term] = weight;
    Draft.replacement[Model.termSide[term] >> 1] = weight;
  }
  link(total, points, ends);
  return true;
}
