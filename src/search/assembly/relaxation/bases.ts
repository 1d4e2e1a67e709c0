// Snapshots of the simplex method, each with the rows of the pool that the LP had then.
import { List, Meter, list, unset } from '../../../simplex/assembly/memory';
import {
  beginRestoring,
  createSnapshots,
  finishRestoring,
  isWorthRestoring,
  saveState,
} from '../../../simplex/assembly/snapshots';
import { Lp } from '../../../simplex/assembly/state';
import { Tableau } from '../../../simplex/assembly/tableau';
import { Pool, activate, retireOlder } from './pool';

/** The tree has the snapshots after these two. */
export const TRIAL_SNAPSHOT: i32 = 0;
const HEURISTIC_SNAPSHOT: i32 = 1;
/** A tableau loses rows at little cost, so a node's children get none that has been slack this many times in a row. */
const OLDEST_INHERITED: i32 = 2;

/** By snapshot: the list of its rows that are not permanent, each followed by its age, and the numbering that they are in. */
let rowLists = unset<List<usize>>();
let numberings = unset<List<i32>>();

export function createBases(): void {
  createSnapshots();
  rowLists = list<usize>();
  numberings = list<i32>();
}

export function takeSnapshot(slot: i32): void {
  while (rowLists.length <= slot) {
    rowLists.push(changetype<usize>(list<i32>()));
    numberings.push(0);
  }
  const rows = changetype<List<i32>>(rowLists[slot]);
  rows.length = 0;
  for (let i = Pool.permanent; i < Lp.rows; i++) {
    rows.push(Pool.rowIn[i]);
    rows.push(Pool.age[Pool.rowIn[i]]);
  }
  numberings[slot] = Pool.numberings;
  saveState(slot);
}

/** Takes the snapshot that a node's children start from. */
export function keepNode(slot: i32): void {
  if (Tableau.isUsed) retireOlder(OLDEST_INHERITED);
  takeSnapshot(slot);
}

/** Returns the LP to a snapshot, if the pool still has its rows and that is worth any new factors. */
export function returnToSnapshot(slot: i32, leastMove: f64): bool {
  if (numberings[slot] !== Pool.numberings || !isWorthRestoring(slot, leastMove)) return false;
  const rows = changetype<List<i32>>(rowLists[slot]);
  const first = Pool.permanent;
  const count = rows.length >> 1;
  let shared = 0;
  while (shared < min(count, Lp.rows - first) && rows[2 * shared] === Pool.rowIn[first + shared]) shared++;
  Meter.work += 2 * count;
  for (let i = first + shared; i < Lp.rows; i++) Pool.slot[Pool.rowIn[i]] = -1;
  const keeps = beginRestoring(slot, first + shared);
  for (let k = shared; k < count; k++) activate(rows[2 * k]);
  for (let k = 0; k < count; k++) Pool.age[rows[2 * k]] = rows[2 * k + 1];
  finishRestoring(slot, keeps);
  return true;
}

/** Keeps the basis while a heuristic takes the LP elsewhere. */
export function keepBasis(): void {
  takeSnapshot(HEURISTIC_SNAPSHOT);
  Pool.frozen = true;
}

export function restoreBasis(): void {
  returnToSnapshot(HEURISTIC_SNAPSHOT, 0);
  Pool.frozen = false;
}
