// Tangents of the small cones that the model's cones are lifted into. They hold in every node. Unscaled space.
import { F64s, I32s, List, Meter, greater, lesser, list, unset, vec } from '../../../simplex/assembly/memory';
import { Lp } from '../../../simplex/assembly/state';
import { isSet } from '../core/domain';
import { Rows } from '../core/model';
import { Columns } from './columns';
import { Pool, activate, finishPoolRow } from './pool';

/** A tangent is never taken nearer than this to a face, where its slope is infinite. */
const FACE_DISTANCE: f64 = 1e-9;
/** Slopes of the exponential stay between e^−40 and e^40. */
const LARGEST_LOG_SLOPE: f64 = 40;
/** Covers the rounding of a normal, and of the sums that make a row of it. */
const ROUNDING: f64 = 1e-14;
/** An atom that is missed by less than this share of its cone's worst is left for a later round. */
const LEAST_SHARE_OF_WORST: f64 = 0.02;

/** The atoms' entries, with their constants in `lower`. Each atom has three, but a quadratic one may have more. */
let entries = unset<Rows>();
let firstEntry = unset<I32s>();
/** By atom: 1 for `a ≥ ‖(b, c, …)‖`, 0 for `a ≥ b·exp(c/b)`, and otherwise the p of `aᵖ·b¹⁻ᵖ ≥ |c|`. */
let powers = unset<F64s>();
let cones: i32 = 0;
/** By cone: its first atom, the size below which a violation counts absolutely, and any side that it waits for. */
let firstAtom = unset<I32s>();
let units = unset<F64s>();
let guards = unset<I32s>();

/** By entry: its value, and its factor in the atom's tangent. */
let values = unset<F64s>();
let normals = unset<F64s>();
let misses = unset<F64s>();
let sums = unset<F64s>();
let touched = unset<List<i32>>();

export function defineCones(count: i32, starts: I32s, coneUnits: F64s, coneGuards: I32s): void {
  cones = count;
  firstAtom = starts;
  units = coneUnits;
  guards = coneGuards;
}

export function defineAtoms(rows: Rows, starts: I32s, atomPowers: F64s): void {
  entries = rows;
  firstEntry = starts;
  powers = atomPowers;
  values = vec<f64>(rows.count);
  normals = vec<f64>(rows.count);
  misses = vec<f64>(rows.count / 3);
  sums = vec<f64>(Columns.count);
  touched = list<i32>();
}

function setNormal(at: i32, a: f64, b: f64, c: f64): bool {
  normals[at] = a;
  normals[at + 1] = b;
  normals[at + 2] = c;
  return abs(a) + abs(b) + abs(c) < Infinity;
}

function mean(a: f64, b: f64, power: f64): f64 {
  return power === 0.5 ? sqrt(a * b) : Math.pow(a, power) * Math.pow(b, 1 - power);
}

/** The tangent where a and b, each raised by the same amount, reach the surface. */
function meanNormal(at: i32, a: f64, b: f64, c: f64, power: f64): bool {
  const length = abs(c);
  if (mean(a, b, power) >= length) return false;
  // The root of (a + s)(b + s) = c², in the form that does not cancel.
  let shift = (2 * (c * c - a * b)) / (a + b + sqrt((a - b) * (a - b) + 4 * c * c));
  if (power !== 0.5) {
    shift = 1e-18 * length;
    for (let step = 0, high = length; step < 12; step++) {
      const middle = sqrt(shift * high);
      if (mean(a + middle, b + middle, power) < length) shift = middle;
      else high = middle;
    }
    Meter.work += 1000;
  }
  const nearest = greater(shift, FACE_DISTANCE * lesser(1, length));
  a = a > 0 ? a + shift : nearest;
  b = b > 0 ? b + shift : nearest;
  const reached = mean(a, b, power) * (1 + ROUNDING);
  return setNormal(at, (power * reached) / a, ((1 - power) * reached) / b, c > 0 ? -1 : 1);
}

function clampSlope(s: f64): f64 {
  return greater(-LARGEST_LOG_SLOPE, lesser(LARGEST_LOG_SLOPE, s));
}

/** How far a point is beyond the tangent along `c/b = s`, which is `a ≥ eˢ·(c + (1 − s)·b)`. */
function beyond(a: f64, b: f64, c: f64, s: f64): f64 {
  const slope = Math.exp(s);
  return (slope * (c + (1 - s) * b) - a) / sqrt(1 + slope * slope * (1 + (1 - s) * (1 - s)));
}

function exponentialNormal(at: i32, a: f64, b: f64, c: f64): bool {
  if (b > 0 ? a >= b * Math.exp(c / b) : c <= 0) return false;
  // At b = 0 the cone is c ≤ 0, and any slope above a/c cuts.
  let best = c > 0 ? clampSlope(Math.log(greater(1, (2 * a) / c))) : 0;
  if (b > 0) {
    // The point (a + δ, b, c − δ) is on the surface when eˢ + s = (a + c)/b.
    const target = (a + c) / b;
    let s = clampSlope(target > 1 ? Math.log(target) : target);
    for (let step = 0; step < 6; step++) {
      const slope = Math.exp(s);
      s = clampSlope(s - (slope + s - target) / (slope + 1));
    }
    if (beyond(a, b, c, best) <= greater(0, beyond(a, b, c, s))) best = s;
  }
  Meter.work += 200;
  const slope = Math.exp(best);
  return setNormal(at, 1 + 100 * ROUNDING, slope * (best - 1), -slope);
}

/** Sets the normal of a tangent that cuts off an atom's values. False if they are inside. */
function findNormal(atom: i32): bool {
  const at = firstEntry[atom];
  const a = greater(0, values[at]);
  const b = values[at + 1];
  const c = values[at + 2];
  if (powers[atom] === 0) return exponentialNormal(at, a, greater(0, b), c);
  if (powers[atom] < 1) return meanNormal(at, a, greater(0, b), c, powers[atom]);
  const end = firstEntry[atom + 1];
  let squares: f64 = 0;
  for (let row = at + 1; row < end; row++) squares += values[row] * values[row];
  const length = sqrt(squares);
  if (!(length > a && length < Infinity)) return false;
  normals[at] = 1 + ROUNDING;
  for (let row = at + 1; row < end; row++) normals[row] = -values[row] / length;
  return true;
}

/** Adds an atom's tangent, unless the simplex method would take it as met. */
function addTangent(atom: i32): bool {
  let constant: f64 = 0;
  let size: f64 = 0;
  let depth: f64 = 0;
  touched.length = 0;
  for (let row = firstEntry[atom]; row < firstEntry[atom + 1]; row++) {
    const factor = normals[row];
    constant += factor * entries.lower[row];
    size += abs(factor * entries.lower[row]);
    depth -= factor * values[row];
    for (let e = entries.start[row]; e < entries.start[row + 1]; e++) {
      touched.push(entries.index[e]);
      sums[entries.index[e]] += factor * entries.value[e];
    }
  }
  let largest: f64 = 0;
  for (let k = 0; k < touched.length; k++)
    largest = greater(largest, abs(sums[touched[k]]) * Columns.scale[touched[k]]);
  const cuts = depth > 2 * Lp.primalTolerance * largest && Lp.rows < Lp.mostRows;
  for (let k = 0; k < touched.length; k++) {
    const j = touched[k];
    if (cuts && sums[j] !== 0) Pool.matrix.push(j, sums[j]);
    sums[j] = 0;
  }
  Meter.work += 60;
  return cuts && activate(finishPoolRow(-constant - ROUNDING * size, Infinity));
}

function separateCone(cone: i32, share: f64): i32 {
  const first = firstAtom[cone];
  const end = firstAtom[cone + 1];
  let sizeA: f64 = 0;
  let sizeB: f64 = 0;
  let sizeC: f64 = 0;
  for (let row = firstEntry[first]; row < firstEntry[end]; row++)
    values[row] = entries.lower[row] + entries.dot(row, Columns.x);
  for (let atom = first; atom < end; atom++) {
    const at = firstEntry[atom];
    sizeA = greater(sizeA, abs(values[at]));
    sizeB = greater(sizeB, abs(values[at + 1]));
    sizeC = greater(sizeC, abs(values[at + 2]));
  }
  const unit = units[cone];
  let total: f64 = 0;
  let worst: f64 = 0;
  for (let atom = first; atom < end; atom++) {
    misses[atom] = 0;
    if (!findNormal(atom)) continue;
    const at = firstEntry[atom];
    let depth: f64 = 0;
    for (let row = at; row < firstEntry[atom + 1]; row++) depth -= normals[row] * values[row];
    const size =
      abs(normals[at]) * greater(unit, sizeA) +
      abs(normals[at + 1]) * greater(unit, sizeB) +
      abs(normals[at + 2]) * greater(unit, sizeC);
    total += misses[atom] = greater(0, depth / size);
    worst = greater(worst, misses[atom]);
  }
  Meter.work += 30 * (end - first);
  if (!(total > share)) return 0;
  let added = 0;
  for (let atom = first; atom < end; atom++) {
    if (misses[atom] > LEAST_SHARE_OF_WORST * worst) added += <i32>addTangent(atom);
  }
  return added;
}

/** Cuts `Columns.x` off from each cone that it misses by more than this share of its entries. Returns how many cuts. */
export function separateCones(share: f64): i32 {
  let added = 0;
  for (let cone = 0; cone < cones; cone++) {
    if (guards[cone] < 0 || isSet(guards[cone])) added += separateCone(cone, share);
  }
  return added;
}
