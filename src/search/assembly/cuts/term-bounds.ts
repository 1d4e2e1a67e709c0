// Cuts from what propagation deduces for each term of a disjunction: a variable is at least the mean of those bounds.
import { F64s, I32s, List, Meter, lesser, list, unset, vec } from '../../../simplex/assembly/memory';
import { Domain, chosenTerm, entryAt, isAllowed, setValue } from '../core/domain';
import { Model } from '../core/model';
import { Point } from '../core/point';
import { Propagation, assume, backtrack, propagate } from '../core/propagate';
import { BY_END_POINTS, Columns, LOOSE } from '../relaxation/columns';
import { weightOf } from '../tree/splits';
import { SAFETY, Selection, proposeCut } from './selection';

/** Work for one probe. */
const BUDGET: f64 = 2e4;
/** Of more terms than this, only those with some weight are probed. */
const MOST_TERMS: i32 = 12;
const LEAST_WEIGHT: f64 = 0.005;
/** A cut must be violated by this share of its largest rise. */
const LEAST_VIOLATION: f64 = 0.01;

let terms = unset<List<i32>>();
let sides = unset<List<i32>>();
/** By side of a variable: its place in `sides`, counted from 1. */
let placeOf = unset<I32s>();
/** For each of `sides` and `terms`, how far the term raises the side above the root's bound. */
let rises = unset<List<f64>>();
let next: i32 = 0;

export function createTermBounds(): void {
  terms = list<i32>();
  sides = list<i32>();
  rises = list<f64>();
  placeOf = vec<i32>(2 * Model.variables);
  next = 0;
}

function probe(position: i32): void {
  const chosen = Model.termSide[terms[position]];
  const holds = assume(chosen, setValue(chosen)) && propagate();
  for (let at = 0; holds && at < Domain.length; at++) {
    const side = entryAt(at).side;
    if (side >= 2 * Model.variables || !(entryAt(at).value - Domain.root[side] < 1e9)) continue;
    if (placeOf[side] === 0) {
      sides.push(side);
      placeOf[side] = sides.length;
      for (let k = 0; k < terms.length; k++) rises.push(0);
    }
    rises[(placeOf[side] - 1) * terms.length + position] = Domain.bounds[side] - Domain.root[side];
  }
  backtrack(0);
}

/** The least rise of the terms that share an end point; 0 if an earlier one than this has counted it. */
function riseAt(column: i32, position: i32, own: F64s): f64 {
  let rise = own[position];
  for (let e = Columns.owners.start[column]; e < Columns.owners.start[column + 1]; e++) {
    const term = Columns.owners.index[e];
    if (term === terms[position] || !isAllowed(term)) continue;
    rise = position + 1 < terms.length && terms[position + 1] === term ? lesser(rise, own[position + 1]) : 0;
  }
  return rise;
}

/** `Σ rise·λ` at the point. With `writes`, it is added to the cut, and the answer is its constant. */
function mean(own: F64s, writes: bool): f64 {
  let sum: f64 = 0;
  for (let position = 0; position < terms.length; position++) {
    const term = terms[position];
    if (own[position] === 0) continue;
    const byEnds = Columns.form[term] === BY_END_POINTS;
    const rows = byEnds ? Columns.termColumns : Columns.weight;
    if (!byEnds) sum += own[position] * rows.lower[term];
    for (let e = rows.start[term]; e < rows.start[term + 1]; e++) {
      const factor = byEnds ? riseAt(rows.index[e], position, own) : own[position] * rows.value[e];
      if (writes) Selection.cut.add(rows.index[e], factor);
      else sum += factor * Columns.x[rows.index[e]];
    }
  }
  return sum;
}

function separateSide(side: i32, own: F64s): void {
  const j = side >> 1;
  const sign: f64 = side & 1 ? -1 : 1;
  const root = Domain.root[side];
  let largest: f64 = 0;
  for (let position = 0; position < terms.length; position++) largest = max(largest, own[position]);
  Meter.work += 15 * terms.length;
  if (!(root + mean(own, false) - sign * Point.values[j] > LEAST_VIOLATION * largest) || !(largest < 1e9)) return;
  const expression = Columns.expression;
  for (let e = expression.start[j]; e < expression.start[j + 1]; e++)
    Selection.cut.add(expression.index[e], -sign * expression.value[e]);
  const error = expression.upper[j] + SAFETY * (largest + abs(root) + abs(expression.lower[j]));
  proposeCut(sign * expression.lower[j] - root - mean(own, true) + error);
}

/** False if the point is within one term, or the disjunction has just one switch, which ./implications.ts serves. */
function listTerms(first: i32, end: i32): bool {
  let weighty = 0;
  terms.length = 0;
  for (let t = first; t < end && terms.length < MOST_TERMS; t++) {
    if (!isAllowed(t)) continue;
    const hasWeight = weightOf(t) > LEAST_WEIGHT;
    weighty += <i32>hasWeight;
    if (hasWeight || end - first <= MOST_TERMS) terms.push(t);
  }
  Meter.work += 8 * (end - first);
  return weighty > 1 && end - first > 2 && Columns.form[terms[0]] !== LOOSE;
}

/** At the root only. Each call goes on where the last has stopped. */
export function separateTermBounds(until: f64): void {
  if (Domain.level > 0) return;
  const usual = Propagation.budget;
  Propagation.budget = BUDGET;
  for (let left = Model.disjunctions; left > 0 && Meter.work < until; left--) {
    const d = (next = (next + 1) % Model.disjunctions);
    if (chosenTerm(d) >= 0 || !listTerms(Model.termStart[d], Model.termStart[d + 1])) continue;
    for (let position = 0; position < terms.length; position++) probe(position);
    for (let k = 0; k < sides.length; k++) {
      separateSide(sides[k], changetype<F64s>(changetype<usize>(rises.data) + 8 * k * terms.length));
      placeOf[sides[k]] = 0;
    }
    sides.length = rises.length = 0;
  }
  Propagation.budget = usual;
}
