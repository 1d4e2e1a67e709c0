// Sums of rows from which cuts are made: short paths through continuous columns, and rows of the simplex tableau.
import { Inverse } from '../../../simplex/assembly/inverse';
import {
  F64s,
  List,
  Meter,
  greater,
  lesser,
  list,
  scatter,
  sortBy,
  unset,
  vec,
} from '../../../simplex/assembly/memory';
import { computeRho } from '../../../simplex/assembly/pivot';
import { Lp } from '../../../simplex/assembly/state';
import { Columns } from '../relaxation/columns';
import { Pool } from '../relaxation/pool';
import { separateCover } from './cover';
import { Knapsack, loadKnapsack } from './knapsack';
import { addStep, beginMixing } from './mixing';
import { separateByRounding } from './rounding';
import { Selection } from './selection';
import { Space } from './space';
import { Sum } from './sum';

/** Rows in one path. */
const LONGEST_PATH: i32 = 6;
const LONGEST_MIXING: i32 = 12;
/** Cuts from cuts are stronger, but those from long ones cost more in each pivot than they gain. */
const LONGEST_CUT_IN_PATH: i32 = 8;
/** A row with more slack than this share of its unit gives no violated cut. */
const TIGHT: f64 = 0.05;
/** A column is worth cancelling if it is this share of its unit from its nearest bound. */
const INSIDE: f64 = 1e-4;
/** Rows looked at for each column to be cancelled. */
const MOST_PARTNERS: i32 = 20;

let sum = unset<Sum>();
let order = unset<List<i32>>();
let key = unset<F64s>();
let rounds: i32 = 0;

export function createRowSums(): void {
  sum = Sum.of(Columns.count + Lp.mostRows);
  order = list<i32>();
  key = vec<f64>(Columns.count + Lp.mostRows);
  rounds = 0;
}

/** Adds `factor·(a·x − the row's value) = 0`. */
function addRow(slot: i32, factor: f64): void {
  const matrix = Pool.matrix;
  const row = Pool.rowIn[slot];
  for (let e = matrix.start[row]; e < matrix.start[row + 1]; e++) sum.add(matrix.index[e], factor * matrix.value[e]);
  sum.add(Columns.count + slot, -factor);
  Meter.work += 10 + 4 * (matrix.start[row + 1] - matrix.start[row]);
}

function cutFromSum(): bool {
  let found = false;
  for (let sign: f64 = 1; sign >= -1; sign -= 2) {
    if (!loadKnapsack(sum, sign)) continue;
    if (separateByRounding()) found = true;
    if (separateCover()) found = true;
  }
  return found;
}

function isOfUse(slot: i32): bool {
  const length = Lp.byRow.start[slot + 1] - Lp.byRow.start[slot];
  return !Space.isBound[slot] && (Pool.rowIn[slot] < Pool.firstCut || length <= LONGEST_CUT_IN_PATH);
}

function slackOf(z: i32): f64 {
  return lesser(Space.distance[2 * z], Space.distance[2 * z + 1]) / Space.unit[z];
}

/**
 * Adds the tight row that cancels the column whose distance from its bounds weighs most; with a sign, one whose distance
 * the knapsack of that sign would drop. False if there is none.
 */
function extendPath(sign: f64): bool {
  const bins = Lp.byColumn;
  let heaviest: f64 = 0;
  let partner = -1;
  let factor: f64 = 0;
  for (let k = 0; k < sum.count; k++) {
    const j = sum.index[k];
    if (j >= Columns.count || Space.whole[j] || sum.isNoise(j)) continue;
    const dropped = 2 * j + <i32>(sign * sum.value[j] < 0);
    if (sign !== 0 && Space.distance[dropped] > Space.distance[dropped ^ 1]) continue;
    const inside = lesser(slackOf(j), 1);
    const weight = inside * Space.unit[j] * abs(sum.value[j]);
    if (!(inside > INSIDE) || weight <= heaviest) continue;
    let best: f64 = Infinity;
    for (let e = bins.start[j], end = e + min(bins.length[j], MOST_PARTNERS); e < end; e++) {
      const slot = bins.index[e];
      const slack = slackOf(Columns.count + slot);
      if (sum.listed[Columns.count + slot] || !isOfUse(slot) || !(slack < INSIDE)) continue;
      const own = <f64>(Lp.byRow.start[slot + 1] - Lp.byRow.start[slot]) * (1 + scatter(e + rounds));
      if (own >= best) continue;
      best = own;
      heaviest = weight;
      partner = slot;
      factor = (-sum.value[j] * Pool.scale[Pool.rowIn[slot]] * Columns.scale[j]) / bins.value[e];
    }
    Meter.work += 40;
  }
  if (heaviest > 0) addRow(partner, factor);
  return heaviest > 0;
}

function mixPath(slot: i32, sign: f64): void {
  beginMixing();
  addRow(slot, 1);
  for (let length = 1; length <= LONGEST_MIXING && sum.count < Selection.longest; length++) {
    loadKnapsack(sum, sign);
    if (!Knapsack.isLoaded || !addStep() || !extendPath(sign)) break;
  }
  sum.clear();
}

export function separatePaths(until: f64): void {
  const rows = Lp.rows;
  const from = <i32>(scatter(++rounds) * rows);
  for (let k = 0; k < rows && Meter.work < until; k++) {
    const slot = (from + k) % rows;
    if (!(slackOf(Columns.count + slot) < TIGHT) || !isOfUse(slot)) continue;
    addRow(slot, 1);
    for (let length = 1; !cutFromSum() && length < LONGEST_PATH && sum.count < 2 * Selection.longest; length++) {
      if (!extendPath(0)) break;
    }
    sum.clear();
    if (!Space.whole[Columns.count + slot]) for (let sign: f64 = 1; sign >= -1; sign -= 2) mixPath(slot, sign);
  }
}

/** Gomory's cuts: the rows of the most fractional whole variables, short rows of the inverse first. */
export function separateTableau(until: f64): void {
  const rho = Lp.rho;
  order.length = 0;
  for (let place = 0; place < Lp.rows; place++) {
    const z = Lp.basic[place];
    const fraction = abs(Space.value[z] - nearest(Space.value[z]));
    if (!Space.whole[z] || fraction < 0.01) continue;
    key[z] = (-fraction * (1 + scatter(z + rounds))) / sqrt(greater(1, Lp.weight[z]));
    order.push(z);
  }
  sortBy(order.data, order.length, key);
  for (let k = 0; k < order.length && Meter.work < until; k++) {
    computeRho(Lp.place[order[k]]);
    if (rho.count > Selection.longest) continue;
    let largest: f64 = 0;
    for (let e = 0; e < rho.count; e++) largest = greater(largest, abs(rho.value[rho.index[e]]));
    for (let e = 0; e < rho.count; e++) {
      const slot = Inverse.rowAt[rho.index[e]];
      const factor = rho.value[rho.index[e]];
      if (abs(factor) > 1e-11 * largest) addRow(slot, factor * Pool.scale[Pool.rowIn[slot]]);
    }
    cutFromSum();
    sum.clear();
  }
}
