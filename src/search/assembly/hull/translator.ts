// Writes rows over the draft's columns as rows over the hull's, without what is fixed or replaced.
import { I32s, List, list, unset, vec } from '../../../simplex/assembly/memory';
import { Model, Rows, defineRows } from '../core/model';
import { Draft } from './draft';
import { Form } from './form';
import { Root, isFixedIn, middle } from './root';

/**
 * A row is widened by this share of the terms that were summed into it. That covers their rounding, and the fixing of
 * variables at their middles, so that the hull keeps even a solution that meets several conditions only just.
 */
const WIDENING: f64 = 5e-13;
/** A side that cuts less than this share off a row's range is rounding noise. Dropping it only relaxes. */
const IMPLIED: f64 = 1e-11;

export class Translation {
  /** The variables and switches that are the hull's first columns. */
  static kept: List<i32> = unset<List<i32>>();
  static columns: i32 = 0;
  /** The hull's column for each of the draft's, or −1. */
  static columnOf: I32s = unset<I32s>();
}

/** The rows so far. Entries past the last start belong to the open row. */
let start = unset<List<i32>>();
let index = unset<List<i32>>();
let value = unset<List<f64>>();
let sides = unset<List<f64>>();
/** Each column's entry in the open row, or −1. */
let entryOf = unset<I32s>();
/** The open row's constant, and its `Form.summed`. */
let constant: f64 = 0;
let summed: f64 = 0;

export function createTranslator(): void {
  const kept = (Translation.kept = list<i32>());
  const added = Draft.lower.length;
  const columnOf = (Translation.columnOf = vec<i32>(Model.size + added));
  for (let v = 0; v < Model.size; v++) {
    columnOf[v] = Draft.replacement[v] || isFixedIn(Root.bounds, v) ? -1 : kept.length;
    if (columnOf[v] >= 0) kept.push(v);
  }
  for (let k = 0; k < added; k++) columnOf[Model.size + k] = kept.length + k;
  Translation.columns = kept.length + added;
  entryOf = vec<i32>(Translation.columns).fill(-1, Translation.columns);
  start = list<i32>();
  index = list<i32>();
  value = list<f64>();
  sides = list<f64>();
  start.push(0);
}

export function write(from: i32, factor: f64): void {
  const column = Translation.columnOf[from];
  if (column < 0) {
    const replacement = Draft.replacement[from];
    if (replacement) return writeForm(replacement, factor);
    constant += factor * middle(from);
    summed += abs(factor * middle(from));
  } else if (entryOf[column] >= 0) value[entryOf[column]] += factor;
  else {
    entryOf[column] = index.length;
    index.push(column);
    value.push(factor);
  }
}

export function writeForm(form: Form, factor: f64): void {
  constant += factor * form.constant;
  summed += abs(factor) * form.summed;
  for (let e = 0; e < form.length; e++) write(form.index[e], factor * form.value[e]);
}

export function writeRow(rows: Rows, row: i32): void {
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) write(rows.index[e], rows.value[e]);
}

function finish(lower: f64, upper: f64): void {
  let end = start[start.length - 1];
  for (let e = end; e < index.length; e++) {
    entryOf[index[e]] = -1;
    if (value[e] === 0) continue;
    index[end] = index[e];
    value[end++] = value[e];
  }
  index.length = value.length = end;
  start.push(end);
  sides.push(lower);
  sides.push(upper);
  constant = summed = 0;
}

export function finishRow(lower: f64, upper: f64): void {
  finish(lower - constant - WIDENING * summed, upper - constant + WIDENING * summed);
}

/** An expression has its constant in `lower`, and in `upper` how far it may be off. */
export function finishExpression(own: f64 = 0): void {
  finish(own + constant, WIDENING * summed);
}

/** Copies one of the model's rows, less any side that the bounds imply. */
export function copyRow(rows: Rows, row: i32): void {
  const bounds = Root.bounds;
  let least: f64 = 0;
  let most: f64 = 0;
  let moves = false;
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
    const side = 2 * rows.index[e] + <i32>(rows.value[e] < 0);
    least += abs(rows.value[e]) * bounds[side];
    most -= abs(rows.value[e]) * bounds[side ^ 1];
    moves = moves || !isFixedIn(bounds, side >> 1);
  }
  const noise = most - least < Infinity ? IMPLIED * (most - least) : 0;
  const lower = rows.lower[row];
  const upper = rows.upper[row];
  const needsLower = lower > least + noise;
  const needsUpper = upper < most - noise;
  if (!moves || (!needsLower && !needsUpper)) return;
  writeRow(rows, row);
  finishRow(needsLower || lower === upper ? lower : -Infinity, needsUpper || lower === upper ? upper : Infinity);
}

/** Hands over the rows that were written since the last call. */
export function takeRows(): Rows {
  const count = start.length - 1;
  const rows = defineRows(
    count,
    vec<i32>(count + 1).copy(start.data, count + 1),
    vec<i32>(index.length).copy(index.data, index.length),
    vec<f64>(index.length).copy(value.data, index.length),
    vec<f64>(count),
    vec<f64>(count),
  );
  for (let i = 0; i < count; i++) {
    rows.lower[i] = sides[2 * i];
    rows.upper[i] = sides[2 * i + 1];
  }
  start.length = 1;
  index.length = value.length = sides.length = 0;
  return rows;
}
