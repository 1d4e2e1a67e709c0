// The terms of the disjunction at hand, each rewritten over its own variables.
import { F64s, I32s, U8s, Vec, unset, vec } from '../../../simplex/assembly/memory';
import { Model } from '../core/model';
import { Form } from './form';
import { Open, isNarrow, middle } from './root';
import { scratch, scratchRecord } from './scratch';

/** A longer equation stays a row: substituting it would fill the term's other rows. */
const LONGEST_DEFINITION: i32 = 6;
/** A condition that cuts less than this share off its range over the box is rounding noise. Dropping it only relaxes. */
const REDUNDANT: f64 = 1e-9;
/** Only for ranking pivots: an unbounded variable comes before any other. */
const UNBOUNDED_WIDTH: f64 = 1e30;
/** Dividing by a pivot that is this small beside the equation's largest entry would magnify rounding errors. */
const SMALLEST_PIVOT: f64 = 1e-3;

/** `lower ≤ form ≤ upper` */
@unmanaged
export class Condition {
  lower: f64;
  upper: f64;
  form: Form;
  /** The number of the span that has its left side, or −1. */
  span: i32;
}

/** A term in its fewest dimensions. Variables go by position; forms mention only those neither fixed nor defined. */
@unmanaged
export class Shape {
  term: i32;
  lower: F64s;
  upper: F64s;
  /** The variables that the term's equations define. */
  definition: Vec<Form | null>;
  /** The conditions that the box does not imply. */
  conditionCount: i32;
  conditions: Vec<Condition>;
}

export class Shapes {
  static count: i32 = 0;
  static all: Vec<Shape> = unset<Vec<Shape>>();
  static width: i32 = 0;
  static variables: I32s = unset<I32s>();
}

/** Each variable's position in the disjunction at hand, or −1. */
let positionOf = unset<I32s>();

export function createShapes(): void {
  positionOf = vec<i32>(Model.variables).fill(-1, Model.variables);
}

function expand(shape: Shape, row: i32): Form {
  const rows = Model.conditions;
  const form = Form.empty();
  let defined = false;
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
    const k = positionOf[rows.index[e]];
    if (k < 0) form.addConstant(rows.value[e] * middle(rows.index[e]));
    else if (shape.definition[k]) defined = true;
    else if (shape.lower[k] === shape.upper[k]) form.addConstant(rows.value[e] * shape.lower[k]);
    else form.push(k, rows.value[e]);
  }
  for (let e = rows.start[row]; defined && e < rows.start[row + 1]; e++) {
    const k = positionOf[rows.index[e]];
    if (k < 0) continue;
    const definition = shape.definition[k];
    if (definition) form.addForm(definition, rows.value[e]);
  }
  return form;
}

/**
 * Solves `form = side` for the variable that moves it most, since the others' bounds are likeliest to imply that one's.
 * A variable that an earlier definition has `used` stays, so that no definition needs rewriting.
 */
function define(shape: Shape, form: Form, side: f64, used: U8s): bool {
  const index = form.index;
  const value = form.value;
  if (form.length < 2 || form.length > LONGEST_DEFINITION) return false;
  let pivot = -1;
  let reach: f64 = 0;
  let largest: f64 = 0;
  for (let e = 0; e < form.length; e++) {
    const own = abs(value[e]) * min(shape.upper[index[e]] - shape.lower[index[e]], UNBOUNDED_WIDTH);
    largest = max(largest, own);
    if (used[index[e]] || own <= reach) continue;
    pivot = e;
    reach = own;
  }
  if (!(reach > SMALLEST_PIVOT * largest)) return false;
  const definition = Form.empty();
  definition.constant = (side - form.constant) / value[pivot];
  definition.summed = (abs(side) + form.summed) / abs(value[pivot]);
  for (let e = 0; e < form.length; e++) {
    if (e === pivot) continue;
    definition.push(index[e], -value[e] / value[pivot]);
    used[index[e]] = 1;
  }
  shape.definition[index[pivot]] = definition;
  return true;
}

/** Adds `lower ≤ form ≤ upper` to the term, unless its box implies that. */
function restrict(shape: Shape, form: Form, lower: f64, upper: f64): void {
  const least = form.least(shape.lower, shape.upper);
  const most = form.least(shape.upper, shape.lower);
  const noise = most - least < Infinity ? REDUNDANT * (most - least + abs(most) + abs(least)) : 0;
  const needsLower = lower > least + noise;
  const needsUpper = upper < most - noise;
  if (!needsLower && !needsUpper) return;
  const condition = scratchRecord<Condition>();
  condition.form = form;
  condition.lower = needsLower || lower === upper ? lower : -Infinity;
  condition.upper = needsUpper || lower === upper ? upper : Infinity;
  condition.span = -1;
  shape.conditions[shape.conditionCount++] = condition;
}

/** A term with its box alone. */
function boxOf(open: Open, position: i32): Shape {
  const width = open.width;
  const shape = scratchRecord<Shape>();
  const term = (shape.term = open.terms[position]);
  shape.lower = scratch<f64>(width);
  shape.upper = scratch<f64>(width);
  shape.definition = scratch<Form | null>(width).fill(null, width);
  shape.conditions = scratch<Condition>(Model.conditionStart[term + 1] - Model.conditionStart[term]);
  shape.conditionCount = 0;
  for (let k = 0, at = 2 * width * position; k < width; k++, at += 2) {
    const lower = open.boxes[at];
    const upper = -open.boxes[at + 1];
    shape.lower[k] = isNarrow(lower, upper) ? (lower + upper) / 2 : lower;
    shape.upper[k] = isNarrow(lower, upper) ? (lower + upper) / 2 : upper;
  }
  return shape;
}

function addConditions(shape: Shape, longest: i32): void {
  const rows = Model.conditions;
  const first = Model.conditionStart[shape.term];
  const end = Model.conditionStart[shape.term + 1];
  const used = scratch<u8>(Shapes.width).fill(0, Shapes.width);
  const defines = scratch<bool>(end - first);
  for (let row = first; row < end; row++) {
    const length = rows.start[row + 1] - rows.start[row];
    const may = rows.lower[row] === rows.upper[row] && length > 1 && length <= longest;
    defines[row - first] = may && define(shape, expand(shape, row), rows.lower[row], used);
  }
  for (let row = first; row < end; row++) {
    if (!defines[row - first]) restrict(shape, expand(shape, row), rows.lower[row], rows.upper[row]);
  }
  for (let k = 0; k < Shapes.width; k++) {
    const definition = shape.definition[k];
    if (definition) restrict(shape, definition, shape.lower[k], shape.upper[k]);
  }
}

/** Sets `Shapes`. For a hull that is to be `projected`, only equations in two variables define one of them. */
export function findShapes(open: Open, projected: bool): void {
  Shapes.count = open.termCount;
  Shapes.all = scratch<Shape>(open.termCount);
  Shapes.width = open.width;
  Shapes.variables = open.variables;
  for (let k = 0; k < open.width; k++) positionOf[open.variables[k]] = k;
  for (let position = 0; position < open.termCount; position++) {
    Shapes.all[position] = boxOf(open, position);
    addConditions(Shapes.all[position], projected ? 2 : LONGEST_DEFINITION);
  }
  for (let k = 0; k < open.width; k++) positionOf[open.variables[k]] = -1;
}

function finiteSize(value: f64): f64 {
  return isFinite(value) ? abs(value) : 0;
}

/** The most that a form's terms add up to in size at the finite corners of the boxes of some shapes. */
export function sizeOver(form: Form, first: i32, end: i32): f64 {
  let size = form.summed;
  for (let e = 0; e < form.length; e++) {
    let farthest: f64 = 0;
    for (let position = first; position < end; position++) {
      const shape = Shapes.all[position];
      farthest = max(farthest, max(finiteSize(shape.lower[form.index[e]]), finiteSize(shape.upper[form.index[e]])));
    }
    size += abs(form.value[e]) * farthest;
  }
  return size;
}
