// The hull of one disjunction by copies of its variables, made only where a term ties a variable to others.
import { F64s, Vec, unset } from '../../../simplex/assembly/memory';
import { INTEGER, Model } from '../core/model';
import { Draft, addColumn, addRow, equate } from './draft';
import { Form } from './form';
import { scratch } from './scratch';
import { Condition, Shapes } from './shapes';
import { Span, Spans, findSpans, isUniform } from './spans';

/** At `position·width + k`: a term's share of a variable, or null where it only bounds it. */
let shares = unset<Vec<Form | null>>();
let weights = unset<Vec<Form>>();

/** A term's λ in terms of its switch. */
function switchForm(side: i32): Form {
  const form = Form.of(side >> 1, side & 1 ? -1 : 1);
  form.constant = side & 1;
  form.summed = 1;
  return form;
}

function allEqual(a: F64s, b: F64s): bool {
  for (let k = 0; k < Shapes.count; k++) if (a[k] !== b[k]) return false;
  return true;
}

function isConstant(ends: F64s): bool {
  for (let k = 1; k < Shapes.count; k++) if (ends[k] !== ends[0]) return false;
  return true;
}

/** `lower ≤ form − Σ endₖλₖ ≤ upper`, unless the ends are infinite. */
function requireBeside(form: Form, ends: F64s, lower: f64, upper: f64): void {
  if (!isFinite(ends[0])) return;
  const row = form.copy();
  for (let position = 0; position < Shapes.count; position++) row.addForm(weights[position], -ends[position]);
  addRow(row, lower, upper);
}

/** Leaves out a side that the terms' boxes imply. */
function requireSpan(span: Span): void {
  const side = Form.empty();
  side.constant = span.form.constant;
  side.summed = span.summed;
  for (let e = 0; e < span.form.length; e++) side.push(Shapes.variables[span.form.index[e]], span.form.value[e]);
  if (allEqual(span.lower, span.upper)) return requireBeside(side, span.lower, 0, 0);
  let needsLower = false;
  let needsUpper = false;
  for (let position = 0; position < Shapes.count; position++) {
    const shape = Shapes.all[position];
    if (span.form.least(shape.lower, shape.upper) < span.lower[position]) needsLower = true;
    if (span.form.least(shape.upper, shape.lower) > span.upper[position]) needsUpper = true;
  }
  if (needsLower) requireBeside(side, span.lower, 0, Infinity);
  if (needsUpper) requireBeside(side, span.upper, -Infinity, 0);
}

/** A term's share of a variable: `end·λ + w` from a finite end, where the copy w is 0 once the term is excluded. */
function share(position: i32, k: i32): Form {
  const known = shares[position * Shapes.width + k];
  if (known) return known;
  const shape = Shapes.all[position];
  const lower = shape.lower[k];
  const upper = shape.upper[k];
  const origin = lower > -Infinity ? lower : upper < Infinity ? upper : 0;
  const form = Form.empty();
  shares[position * Shapes.width + k] = form;
  form.addForm(weights[position], origin);
  if (lower === upper) return form;
  const copy = addColumn(shape.term, lower - origin, upper - origin);
  form.push(copy, 1);
  if (upper - lower < Infinity) {
    const limit = Form.of(copy, 1);
    limit.addForm(weights[position], lower - upper);
    addRow(limit, -Infinity, 0);
  }
  return form;
}

/** `form − side`, on one term's shares and with its constants times λ. */
function ofCopies(position: i32, form: Form, side: f64): Form {
  const result = Form.empty();
  result.addForm(weights[position], form.constant - side);
  result.summed += form.summed;
  for (let e = 0; e < form.length; e++) result.addForm(share(position, form.index[e]), form.value[e]);
  return result;
}

function requireOfCopies(position: i32, condition: Condition): void {
  const lower = condition.lower;
  const upper = condition.upper;
  if (lower > -Infinity) addRow(ofCopies(position, condition.form, lower), 0, lower === upper ? 0 : Infinity);
  if (upper < Infinity && lower !== upper) addRow(ofCopies(position, condition.form, upper), -Infinity, 0);
}

/** Ties a variable to the sum of its shares. Two or more terms that only bound it need no copies, as long as their ends allow. */
function link(k: i32): void {
  const variable = Shapes.variables[k];
  const lower = scratch<f64>(Shapes.count);
  const upper = scratch<f64>(Shapes.count);
  let shared = 0;
  let loose = 0;
  for (let position = 0; position < Shapes.count; position++) {
    lower[position] = Shapes.all[position].lower[k];
    upper[position] = Shapes.all[position].upper[k];
    if (shares[position * Shapes.width + k]) shared++;
    else if (lower[position] < upper[position]) loose++;
  }
  const rest = Form.of(variable, 1);
  if (loose > 1 && shared === 0 && isUniform(lower) && isUniform(upper)) {
    // Where all terms agree on an end, it is the variable's own bound.
    if (!isConstant(lower)) requireBeside(rest, lower, 0, Infinity);
    if (!isConstant(upper)) requireBeside(rest, upper, -Infinity, 0);
    return;
  }

  const total = Form.empty();
  for (let position = 0; position < Shapes.count; position++) {
    const width = upper[position] - lower[position];
    if (loose > 1 && width > 0 && width < Infinity && !shares[position * Shapes.width + k]) continue;
    total.addForm(share(position, k), 1);
    lower[position] = upper[position] = 0;
  }
  if (allEqual(lower, upper)) {
    let hasCopy = false;
    for (let e = 0; e < total.length; e++) if (total.index[e] >= Model.size) hasCopy = true;
    return equate(variable, total, hasCopy && Model.whole[variable] === INTEGER);
  }
  rest.addForm(total, -1);
  requireBeside(rest, lower, 0, Infinity);
  requireBeside(rest, upper, -Infinity, 0);
}

export function addCopyHull(projected: bool): void {
  shares = scratch<Form | null>(Shapes.count * Shapes.width).fill(null, Shapes.count * Shapes.width);
  weights = scratch<Form>(Shapes.count);
  const total = Form.empty();
  for (let position = 0; position < Shapes.count; position++) {
    const term = Shapes.all[position].term;
    Draft.weight[term] = weights[position] = switchForm(Model.termSide[term]).kept();
    total.push(weights[position].index[0], 1);
  }
  // Two terms that share a switch add up to 1 by themselves.
  if (weights[0].constant === 0) addRow(total, 1, 1);

  findSpans(projected);
  for (let s = 0; s < Spans.count; s++) if (Spans.all[s].isChosen) requireSpan(Spans.all[s]);
  for (let position = 0; position < Shapes.count; position++) {
    const shape = Shapes.all[position];
    for (let c = 0; c < shape.conditionCount; c++) {
      const condition = shape.conditions[c];
      if (condition.span < 0 || !Spans.all[condition.span].isChosen) requireOfCopies(position, condition);
    }
    for (let k = 0; k < Shapes.width; k++) {
      const definition = shape.definition[k];
      if (definition) shares[position * Shapes.width + k] = ofCopies(position, definition, 0);
    }
  }
  for (let k = 0; k < Shapes.width; k++) link(k);
}
