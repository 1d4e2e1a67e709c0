// States of the simplex method, kept so that a trial, a heuristic or a subtree can be taken back.
import { dropInverse } from './changes';
import { Dual } from './dual';
import { Inverse, keepUpdates } from './inverse';
import { List, Meter, Vec, list, record, unset } from './memory';
import { applyMoves } from './pivot';
import { Lp, listSuspects } from './state';
import { Tableau } from './tableau';

@unmanaged
class Snapshot {
  objective: f64;
  updateWork: f64;
  /** The meter when it was taken. */
  taken: f64;
  bytes: List<u8>;
  updates: i32;
  /** The serial number of its last update, or else of its factors. */
  lastUpdate: i32;
  pivots: i32;
  /** Whether it holds more than the basis, and whether that includes the tableau. */
  isWhole: bool;
  isDense: bool;
}

let snapshots = unset<List<usize>>();

export function createSnapshots(): void {
  snapshots = list<usize>();
}

function transfer<T>(bytes: List<u8>, array: Vec<T>, count: i32, saving: bool): void {
  const length = count << alignof<T>();
  bytes.reserve(length);
  const copy = changetype<usize>(bytes.data) + bytes.length;
  if (saving) memory.copy(copy, changetype<usize>(array), length);
  else memory.copy(changetype<usize>(array), copy, length);
  bytes.length += length;
}

function transferAll(snapshot: Snapshot, saving: bool): void {
  const size = Lp.columns + Lp.rows;
  const bytes = snapshot.bytes;
  bytes.length = 0;
  if (saving) bytes.reserve(snapshotBytes());
  transfer<f64>(bytes, Lp.givenLower, Lp.columns, saving);
  transfer<f64>(bytes, Lp.givenUpper, Lp.columns, saving);
  transfer<f64>(bytes, Lp.lower, size, saving);
  transfer<f64>(bytes, Lp.upper, size, saving);
  transfer<f64>(bytes, Lp.cost, size, saving);
  transfer<f64>(bytes, Lp.reduced, size, saving);
  transfer<f64>(bytes, Lp.value, size, saving);
  transfer<f64>(bytes, Lp.weight, size, saving);
  transfer<f64>(bytes, Lp.level, Lp.rows, saving);
  if (snapshot.isDense) {
    transfer<f64>(bytes, Tableau.entries.data, Lp.rows * Tableau.stride, saving);
    transfer<i32>(bytes, Tableau.nonbasic, Lp.columns, saving);
    transfer<i32>(bytes, Tableau.position, size, saving);
  }
  transfer<i32>(bytes, Lp.place, size, saving);
  transfer<i32>(bytes, Lp.basic, Lp.rows, saving);
  transfer<i8>(bytes, Lp.move, size, saving);
  Meter.work += 200 + (bytes.length >> 4);
}

export function snapshotBytes(): i32 {
  return 73 * (Lp.columns + Lp.rows) + (Tableau.isUsed ? 8 * Lp.rows * Tableau.stride : 0);
}

function lastUpdate(count: i32): i32 {
  return count > Inverse.updates.count ? -1 : count === 0 ? Inverse.serial : Inverse.updateSerial[count - 1];
}

export function saveState(slot: i32): void {
  while (snapshots.length <= slot) {
    snapshots.push(changetype<usize>(record<Snapshot>()));
    changetype<Snapshot>(snapshots[snapshots.length - 1]).bytes = list<u8>();
  }
  const snapshot = changetype<Snapshot>(snapshots[slot]);
  snapshot.isWhole = !Dual.stale && !Dual.precise && !Dual.firstPhase;
  snapshot.isDense = snapshot.isWhole && Tableau.isUsed;
  if (snapshot.isWhole) applyMoves();
  snapshot.objective = Lp.objective;
  snapshot.updates = Inverse.updates.count;
  snapshot.lastUpdate = lastUpdate(snapshot.updates);
  snapshot.updateWork = Inverse.updateWork;
  snapshot.pivots = Tableau.pivots;
  transferAll(snapshot, true);
  snapshot.taken = Meter.work;
}

function keepsInverse(snapshot: Snapshot): bool {
  if (!snapshot.isWhole || snapshot.isDense !== Tableau.isUsed) return false;
  return snapshot.isDense || (Dual.factored && lastUpdate(snapshot.updates) === snapshot.lastUpdate);
}

/** False if a snapshot needs new factors, and the LP has moved by less than `leastMove` times their cost. */
export function isWorthRestoring(slot: i32, leastMove: f64): bool {
  const snapshot = changetype<Snapshot>(snapshots[slot]);
  return keepsInverse(snapshot) || Meter.work - snapshot.taken >= leastMove * Dual.rebuildWork;
}

/** Begins the return to a snapshot, whose first `shared` rows the LP has. Its others must then be added again, in order. */
export function beginRestoring(slot: i32, shared: i32): bool {
  const keeps = keepsInverse(changetype<Snapshot>(snapshots[slot]));
  const matrix = Lp.byRow;
  for (let e = matrix.start[shared]; Dual.indexed && e < matrix.index.length; e++)
    Lp.byColumn.length[matrix.index[e]] -= 1;
  matrix.truncate((Lp.rows = shared));
  dropInverse();
  return keeps;
}

/** `keeps` is what `beginRestoring` has returned. */
export function finishRestoring(slot: i32, keeps: bool): void {
  const snapshot = changetype<Snapshot>(snapshots[slot]);
  Lp.moved.collect(Lp.mostRows);
  Lp.moved.clear();
  transferAll(snapshot, false);
  Dual.factored = keeps;
  Dual.stale = !keeps;
  if (!keeps) return;
  if (!snapshot.isDense) keepUpdates(snapshot.updates);
  Inverse.updateWork = snapshot.updateWork;
  Tableau.pivots = snapshot.pivots;
  Lp.objective = snapshot.objective;
  Lp.primalTolerance = 1e-7;
  Dual.precise = Dual.firstPhase = false;
  listSuspects();
  Meter.work += 3 * Lp.rows;
}
