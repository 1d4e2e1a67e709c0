import { float64s, uint8s } from '../djc/pool.js';
import { activity, transpose } from '../djc/rows.js';
import type { Rows } from '../djc/rows.js';
import type { Edit, Table } from './edit.js';

/** Values from here on leave too few digits for the tolerances of simplex and the engines. */
const FAR: number = 1e5;
/** Numbers beyond this stand for infinity. */
const ENDLESS: number = 1e19;
/** An origin must bring the sides and bounds around it this much nearer to 0, as a sum of logarithms. */
const LEAST_GAIN: number = 7;
/** It may not take the side of any row this many times further out. */
const MOST_GROWTH: number = 4;
const MOST_SWEEPS: number = 8;

const isFar = (value: number): boolean => Math.abs(value) >= FAR && Math.abs(value) < ENDLESS;

/** The side of a row, or bound of a variable, that is nearest to a value. */
function nearestSide({ lower, upper }: Pick<Rows, 'lower' | 'upper'>, k: number, value: number): number {
  return Math.abs(lower[k] - value) <= Math.abs(upper[k] - value) ? lower[k] : upper[k];
}

const strain = (distance: number): number => (Math.abs(distance) < ENDLESS ? Math.log1p(Math.abs(distance)) : 0);

/** Gives an origin to each variable that rows tie to others that have one. */
function spread(edit: Edit, origins: Float64Array, known: Uint8Array): boolean {
  const tables = [edit.constraints, edit.conditions];
  const byColumn = tables.map((table) => transpose(table, origins.length));
  let found = false;
  for (let sweep = 0, again = true; again && sweep < MOST_SWEEPS; sweep++) {
    again = false;
    for (let j = 0; j < origins.length; j++) {
      if (known[j]) continue;
      const wishes: number[] = [];
      tables.forEach((table, which) => {
        const { start, index, value } = byColumn[which];
        for (let e = start[j]; e < Math.min(start[j + 1], start[j] + 10); e++) {
          const row = index[e];
          const others = table.index.subarray(table.start[row], table.start[row + 1]);
          if (others.length > 50 || others.some((k) => k !== j && !known[k])) continue;
          const level = activity(table, row, origins);
          wishes.push((nearestSide(table, row, level) - level) / value[e]);
        }
      });
      const total = (origin: number): number => wishes.reduce((sum, wish) => sum + strain(wish - origin), 0);
      let best = 0;
      for (const wish of wishes) {
        const origin = Math.round(Math.min(Math.max(wish, edit.lower[j]), edit.upper[j]));
        if (isFar(origin) && total(origin) < Math.min(total(best), total(0) - LEAST_GAIN)) best = origin;
      }
      if (wishes.length === 0) continue;
      origins[j] = best;
      known[j] = 1;
      again = true;
      found ||= best !== 0;
    }
  }
  return found;
}

/** Takes back the origins that `spread` has given, where a row would be left with a side far beyond the one that it had. */
function withdraw(edit: Edit, origins: Float64Array, given: Float64Array): void {
  for (let sweep = 0, again = true; again && sweep < MOST_SWEEPS; sweep++) {
    again = false;
    for (const table of [edit.constraints, edit.conditions]) {
      for (let i = 0; i < table.count; i++) {
        const level = activity(table, i, origins);
        const distance = Math.abs(nearestSide(table, i, level) - level);
        if (!isFar(distance) || distance <= MOST_GROWTH * Math.abs(nearestSide(table, i, 0))) continue;
        for (const j of table.index.subarray(table.start[i], table.start[i + 1])) {
          again ||= origins[j] !== given[j];
          origins[j] = given[j];
        }
      }
    }
  }
}

/** A far side that is no whole number was rounded when it was written down, by more than the tolerance. */
function widen({ lower, upper }: Pick<Table, 'lower' | 'upper'>, skip?: Uint8Array): void {
  const room = (side: number): number =>
    Math.abs(side) > 1e8 && Math.abs(side) < ENDLESS && !Number.isInteger(side) ? Number.EPSILON * Math.abs(side) : 0;
  for (let k = 0; k < lower.length; k++) {
    if (skip?.[k]) continue;
    lower[k] -= room(lower[k]);
    upper[k] += room(upper[k]);
  }
}

/** Measures variables that lie far from 0, such as Unix times, from a whole number near them. */
export function shiftOrigins(edit: Edit): void {
  const { lower, upper } = edit;
  if (![edit, edit.constraints, edit.conditions].some((sides) => sides.lower.some(isFar) || sides.upper.some(isFar)))
    return;
  const origins = float64s(lower.length);
  const known = uint8s(lower.length);
  for (let j = 0; j < lower.length; j++) {
    const nearest = Math.min(Math.max(0, lower[j]), upper[j]);
    // A variable that is merely large, like an amount in cents, is left alone.
    const isAway = isFar(nearest) && !(upper[j] - lower[j] > 0.1 * Math.abs(nearest) && upper[j] - lower[j] < Infinity);
    if (isAway) origins[j] = Math.round(nearest);
    known[j] = Number(isAway || upper[j] - lower[j] < FAR);
  }
  const given = float64s(origins);
  if (spread(edit, origins, known)) withdraw(edit, origins, given);
  if (origins.every((origin) => origin === 0)) return;
  widen(edit, edit.model.integer);
  widen(edit.constraints);
  widen(edit.conditions);
  edit.origins = origins;
  edit.changed = true;
}
