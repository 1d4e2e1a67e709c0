// Probes the root, and keeps for the hull what each term implies for the variables of its disjunction.
import { F64s, I32s, List, Meter, U8s, list, record, unset, vec } from '../../../simplex/assembly/memory';
import { Domain, isAllowed } from '../core/domain';
import { Model } from '../core/model';
import { boundTerms, probeIntegers, probeTerms } from '../core/probing';
import { settleRoot } from '../core/propagate';

/** A disjunction with more terms × variables than this is left out of the hull, and enforced by branching alone. */
const LARGEST_DISJUNCTION: f64 = 1e6;
/** The hull does without bounds from here on, since a copy that is measured from one would have no digits left. */
const FAR: f64 = 1e9;
/** Propagation rounds outward, so a variable that it has fixed keeps a width of a few units in the last place. */
const FIXED_WIDTH: f64 = 1e-13;
/** Work for trying a term, for each variable of its disjunction. */
const WORK_PER_VARIABLE: f64 = 100;
/** Trying a term looks at each of its rivals, and at all that share its variables, whatever its budget. */
const WORK_PER_PAIR: f64 = 40;
/** So terms are tried only while all of that takes this much work, and this many times their budgets. */
const FREE_WORK: f64 = 3e8;
const OVERRUN: f64 = 2;

/** A disjunction that has two or more terms left. */
@unmanaged
export class Open {
  termCount: i32;
  terms: I32s;
  /** The variables that any of the terms mentions, without the fixed ones. */
  width: i32;
  variables: I32s;
  /** For each term and variable in turn, both sides of the variable when the term is chosen. */
  boxes: F64s;
}

/** What is known at the root of the search. */
export class Root {
  /** By side, and without those that are far. */
  static bounds: F64s = unset<F64s>();
  static open: List<Open> = unset<List<Open>>();
}

export function isNarrow(lower: f64, upper: f64): bool {
  return upper - lower <= FIXED_WIDTH * min(abs(lower), abs(upper)) && upper - lower < Infinity;
}

export function isFixedIn(bounds: F64s, v: i32): bool {
  return isNarrow(bounds[2 * v], -bounds[2 * v + 1]);
}

/** The value of a variable or switch that is fixed at the root. */
export function middle(v: i32): f64 {
  return (Root.bounds[2 * v] - Root.bounds[2 * v + 1]) / 2;
}

function near(bound: f64): f64 {
  return bound <= -FAR ? -Infinity : bound;
}

/** Lists the variables of the allowed terms in `found`, and returns how many such terms there are. */
function listVariables(disjunction: i32, found: List<i32>, seen: U8s): i32 {
  const conditions = Model.conditions;
  let allowed = 0;
  found.length = 0;
  for (let t = Model.termStart[disjunction]; t < Model.termStart[disjunction + 1]; t++) {
    if (!isAllowed(t)) continue;
    allowed++;
    for (let e = conditions.start[Model.conditionStart[t]]; e < conditions.start[Model.conditionStart[t + 1]]; e++) {
      const j = conditions.index[e];
      if (seen[j] || isFixedIn(Domain.root, j)) continue;
      found.push(j);
      seen[j] = 1;
    }
  }
  for (let k = 0; k < found.length; k++) seen[found[k]] = 0;
  return allowed;
}

/** Takes in what was deduced after the disjunction's own turn. */
function update(open: Open): void {
  const bounds = Root.bounds;
  const boxes = open.boxes;
  let terms = 0;
  let to = 0;
  for (let position = 0; position < open.termCount; position++) {
    if (!isAllowed(open.terms[position])) continue;
    open.terms[terms++] = open.terms[position];
    for (let k = 0, from = 2 * open.width * position; k < open.width; k++, from += 2) {
      const j = open.variables[k];
      if (isFixedIn(bounds, j)) continue;
      boxes[to++] = min(max(near(boxes[from]), bounds[2 * j]), -bounds[2 * j + 1]);
      boxes[to++] = -min(max(-near(boxes[from + 1]), bounds[2 * j]), -bounds[2 * j + 1]);
    }
  }
  open.termCount = terms;
  let width = 0;
  for (let k = 0; k < open.width; k++) {
    if (!isFixedIn(bounds, open.variables[k])) open.variables[width++] = open.variables[k];
  }
  open.width = width;
}

/** Probes with this much work for each term or value, and this much for all the integers. False if nothing is left. */
export function probeRoot(budget: f64, integerWork: f64): bool {
  if (!settleRoot() || !probeIntegers(budget, Meter.work + integerWork)) return false;
  const probed = list<Open>();
  const found = list<i32>();
  const seen = vec<u8>(Model.variables);
  const places = vec<i32>(Model.variables);
  let allowed = Meter.work + FREE_WORK;
  for (let d = 0; d < Model.disjunctions; d++) {
    const terms = Model.termStart[d + 1] - Model.termStart[d];
    if (listVariables(d, found, seen) < 2 || <f64>terms * found.length > LARGEST_DISJUNCTION) continue;
    const open = record<Open>();
    open.termCount = terms;
    open.terms = vec<i32>(terms);
    for (let position = 0; position < terms; position++) open.terms[position] = Model.termStart[d] + position;
    open.width = found.length;
    open.variables = vec<i32>(open.width).copy(found.data, open.width);
    open.boxes = vec<f64>(2 * terms * open.width);
    for (let k = 0; k < open.width; k++) places[open.variables[k]] = k;
    const each = budget + WORK_PER_VARIABLE * open.width;
    allowed += OVERRUN * terms * each;
    if (Meter.work + WORK_PER_PAIR * terms * terms > allowed)
      boundTerms(d, open.width, open.variables, places, open.boxes);
    else if (!probeTerms(d, each, open.width, open.variables, open.boxes)) return false;
    probed.push(open);
  }

  Root.bounds = vec<f64>(2 * Model.size);
  for (let side = 0; side < 2 * Model.size; side++) Root.bounds[side] = near(Domain.root[side]);
  Root.open = list<Open>();
  for (let k = 0; k < probed.length; k++) {
    update(probed[k]);
    if (probed[k].termCount > 1) Root.open.push(probed[k]);
  }
  return true;
}
