// Feasibility jump (Luteberget and Sartor 2023): moves one variable at a time to lessen a weighted sum of violations, and
// raises the weights of those that stay. An item is a constraint, or a disjunction, which is violated as its best term is.
import {
  F64s,
  I32s,
  List,
  Meter,
  accumulate,
  greater,
  lesser,
  list,
  scatter,
  unset,
  vec,
} from '../../../simplex/assembly/memory';
import { Domain, isAllowed } from '../core/domain';
import { Model, Rows } from '../core/model';
import { Point } from '../core/point';

/** Moves that are tried for each violated row, and violated items that are looked at for each step. */
const MOST_MOVES: i32 = 24;
const MOST_ITEMS: i32 = 3;
const MET: f64 = 1e-9;

export class Jumping {
  static ready: bool = false;
}

let x = unset<F64s>();
/** The rows are the constraints, and then the conditions. */
let activity = unset<F64s>();
let unit = unset<F64s>();
let itemOf = unset<I32s>();
let columnStart = unset<I32s>();
let columnRow = unset<I32s>();
let columnValue = unset<F64s>();
let violation = unset<F64s>();
let weight = unset<F64s>();
let violated = unset<List<i32>>();
/** Each item's place in that list, or −1. */
let placeOf = unset<I32s>();
let seed: i32 = 0;
let bestGain: f64 = 0;
let bestVariable: i32 = 0;
let bestStep: f64 = 0;

function random(size: i32): i32 {
  return <i32>(scatter(seed++) * size);
}

function rowsOf(row: i32): Rows {
  return row < Model.constraints.count ? Model.constraints : Model.conditions;
}

function numberOf(row: i32): i32 {
  return row < Model.constraints.count ? row : row - Model.constraints.count;
}

/** What a row's value lacks, or with a minus exceeds. */
function shortfall(row: i32): f64 {
  const own = numberOf(row);
  return greater(0, rowsOf(row).lower[own] - activity[row]) + lesser(0, rowsOf(row).upper[own] - activity[row]);
}

function measure(item: i32): f64 {
  const count = Model.constraints.count;
  if (item < count) return abs(shortfall(item)) * unit[item];
  let least: f64 = Infinity;
  for (let t = Model.termStart[item - count]; t < Model.termStart[item - count + 1] && least > 0; t++) {
    let sum: f64 = isAllowed(t) ? 0 : 1e30;
    for (let row = count + Model.conditionStart[t]; row < count + Model.conditionStart[t + 1]; row++) {
      sum += abs(shortfall(row)) * unit[row];
      Meter.work += 6;
    }
    least = lesser(least, sum);
  }
  return least;
}

function note(item: i32, own: f64): void {
  violation[item] = own;
  if (own > MET === placeOf[item] >= 0) return;
  if (own > MET) {
    placeOf[item] = violated.length;
    violated.push(item);
    return;
  }
  const last = violated.pop();
  violated[(placeOf[last] = placeOf[item])] = last;
  placeOf[item] = -1;
}

/** Returns what the step takes off the weighted violations. Unless it `stays`, it is taken back. */
function move(j: i32, step: f64, stays: bool): f64 {
  const end = columnStart[j + 1];
  let gain: f64 = 0;
  for (let e = columnStart[j]; e < end; e++) {
    const item = itemOf[columnRow[e]];
    activity[columnRow[e]] += step * columnValue[e];
    if (e + 1 < end && itemOf[columnRow[e + 1]] === item) continue;
    const own = measure(item);
    gain += weight[item] * (violation[item] - own);
    if (stays) note(item, own);
  }
  if (stays) x[j] += step;
  else for (let e = columnStart[j]; e < end; e++) activity[columnRow[e]] -= step * columnValue[e];
  Meter.work += 10 + 12 * (end - columnStart[j]);
  return gain;
}

/** Tries moves that each bring a row to its nearer side, or as far as the variable's bounds allow. */
function tryRow(row: i32): void {
  const lack = shortfall(row);
  const rows = rowsOf(row);
  const first = rows.start[numberOf(row)];
  const length = rows.start[numberOf(row) + 1] - first;
  for (
    let k = 0, at = random(length), tried = 0;
    k < length && tried < MOST_MOVES && lack !== 0;
    k++, at = (at + 1) % length
  ) {
    const j = rows.index[first + at];
    let step = lack / rows.value[first + at];
    if (Model.whole[j]) step = copysign(ceil(abs(step) - 1e-9), step);
    step = min(max(step, Domain.root[2 * j] - x[j]), -Domain.root[2 * j + 1] - x[j]);
    Meter.work += 8;
    if (step === 0) continue;
    tried++;
    const gain = move(j, step, false);
    if (gain <= bestGain) continue;
    bestGain = gain;
    bestVariable = j;
    bestStep = step;
  }
}

function createJumping(): void {
  const count = Model.constraints.count;
  const rows = count + Model.conditions.count;
  const items = count + Model.disjunctions;
  x = vec<f64>(Model.variables);
  activity = vec<f64>(rows);
  unit = vec<f64>(rows);
  itemOf = vec<i32>(rows);
  columnStart = vec<i32>(Model.variables + 1);
  violation = vec<f64>(items);
  weight = vec<f64>(items).fill(1, items);
  violated = list<i32>();
  placeOf = vec<i32>(items).fill(-1, items);
  for (let row = 0, d = 0; row < rows; row++) {
    while (row >= count && row - count >= Model.conditionStart[Model.termStart[d + 1]]) d++;
    itemOf[row] = row < count ? row : count + d;
    const own = rowsOf(row);
    let largest: f64 = 1e-300;
    for (let e = own.start[numberOf(row)]; e < own.start[numberOf(row) + 1]; e++) {
      columnStart[own.index[e]] += 1;
      largest = greater(largest, abs(own.value[e]));
    }
    unit[row] = 1 / largest;
  }
  const total = accumulate(columnStart, Model.variables);
  columnRow = vec<i32>(total);
  columnValue = vec<f64>(total);
  for (let row = rows - 1; row >= 0; row--) {
    const own = rowsOf(row);
    for (let e = own.start[numberOf(row)]; e < own.start[numberOf(row) + 1]; e++) {
      columnStart[own.index[e]] -= 1;
      columnRow[columnStart[own.index[e]]] = row;
      columnValue[columnStart[own.index[e]]] = own.value[e];
    }
  }
  seed = 0;
  Jumping.ready = true;
}

/** Goes on until the meter reaches `until`. True if `Point.values` then seems to meet every row and disjunction. */
export function jump(until: f64): bool {
  if (!Jumping.ready) createJumping();
  const count = Model.constraints.count;
  for (let j = 0; j < Model.variables; j++) x[j] = min(max(x[j], Domain.root[2 * j]), -Domain.root[2 * j + 1]);
  for (let row = 0; row < count + Model.conditions.count; row++) activity[row] = rowsOf(row).dot(numberOf(row), x);
  for (let item = 0; item < count + Model.disjunctions; item++) note(item, measure(item));
  Meter.work += 5 * columnStart[Model.variables];
  while (violated.length > 0 && Meter.work < until) {
    bestGain = MET;
    for (let k = 0; k < MOST_ITEMS && bestGain === MET; k++) {
      const item = violated[random(violated.length)];
      if (item < count) tryRow(item);
      else {
        const end = count + Model.conditionStart[Model.termStart[item - count + 1]];
        for (let row = count + Model.conditionStart[Model.termStart[item - count]]; row < end; row++) tryRow(row);
      }
      if (bestGain === MET) weight[item] += 1;
      Meter.work += 30;
    }
    if (bestGain > MET) move(bestVariable, bestStep, true);
  }
  if (violated.length === 0) Point.values.copy(x, Model.variables);
  return violated.length === 0;
}
