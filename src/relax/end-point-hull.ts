import { BY_END_POINTS } from './draft.js';
import type { Draft } from './draft.js';
import { Form } from './form.js';
import { sizeOver } from './spans.js';
import type { TermShape } from './term-shape.js';

/** Ends this close, relative to their size, differ by rounding alone. */
const SAME_POINT: number = 1e-13;

function samePoint(a: readonly number[], b: readonly number[]): boolean {
  return a.every((value, k) => Math.abs(value - b[k]) <= SAME_POINT * (Math.abs(value) + Math.abs(b[k])));
}

/**
 * The hull of terms that are all points or segments: a convex combination of their ends, with one row in all.
 * Neighbouring terms that meet, as the pieces of a continuous function do, share a column.
 */
export function addEndPointHull(
  draft: Draft,
  variables: readonly number[],
  shapes: readonly TermShape[],
  ends: readonly number[][][],
): void {
  const { termSide, problem } = draft.formulation;
  const points: number[][] = [];
  const total = new Form();
  let previous = 0;
  shapes.forEach(({ term }, position) => {
    const weight = (draft.weight[term] = new Form());
    const first = points.length;
    for (const point of ends[position]) {
      let at = shapes.length > 2 ? previous : first;
      while (at < first && !samePoint(points[at], point)) at++;
      if (at < first) {
        draft.termColumns[term].push(total.index[at]);
        weight.add(total.index[at], 0.5);
        draft.weight[shapes[position - 1].term]?.add(total.index[at], -0.5);
      } else {
        const column = draft.addColumn(term, 0, 1);
        points.push(point);
        total.push(column, 1);
        weight.push(column, 1);
      }
    }
    draft.form[term] = BY_END_POINTS;
    previous = first;
  });
  draft.require(total, 1, 1);

  for (const { term } of shapes) draft.replacement[termSide[term] >> 1] = draft.weight[term];
  variables.forEach((variable, k) => {
    const form = new Form();
    for (let at = 0; at < points.length; at++) form.push(total.index[at], points[at][k]);
    for (const point of points) form.summed = Math.max(form.summed, Math.abs(point[k]));
    for (const shape of shapes) {
      const definition = shape.definition[k];
      if (definition) form.summed = Math.max(form.summed, sizeOver(definition, [shape]));
    }
    const varies = ends.some((end) => end[0][k] !== end[end.length - 1][k]);
    draft.equate(variable, form, varies && problem.integer[variable] === 1);
  });
}
