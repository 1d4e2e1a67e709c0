// A trial is a few pivots that are then taken back, as strong branching needs.
import { Dual, isDueForRebuild, rebuild } from './dual';
import { Inverse, keepUpdates } from './inverse';
import { List, Meter, Vec, list, unset } from './memory';
import { applyMoves } from './pivot';
import { Lp, setLevel } from './state';

let saved = unset<List<u8>>();
let updates: i32 = 0;
let updateWork: f64 = 0;
let objective: f64 = 0;

export function createTrial(): void {
  saved = list<u8>();
}

function exchange<T>(array: Vec<T>, count: i32, saving: bool): void {
  const bytes = count << alignof<T>();
  saved.reserve(bytes);
  const copy = changetype<usize>(saved.data) + saved.length;
  if (saving) memory.copy(copy, changetype<usize>(array), bytes);
  else memory.copy(changetype<usize>(array), copy, bytes);
  saved.length += bytes;
}

function exchangeAll(saving: bool): void {
  const size = Lp.columns + Lp.rows;
  saved.length = 0;
  exchange<f64>(Lp.givenLower, Lp.columns, saving);
  exchange<f64>(Lp.givenUpper, Lp.columns, saving);
  exchange<f64>(Lp.lower, Lp.columns, saving);
  exchange<f64>(Lp.upper, Lp.columns, saving);
  exchange<f64>(Lp.cost, size, saving);
  exchange<f64>(Lp.reduced, size, saving);
  exchange<f64>(Lp.value, size, saving);
  exchange<f64>(Lp.weight, size, saving);
  exchange<i32>(Lp.place, size, saving);
  exchange<i8>(Lp.move, size, saving);
  exchange<f64>(Lp.level, Lp.rows, saving);
  exchange<i32>(Lp.basic, Lp.rows, saving);
  Meter.work += 200 + (saved.length >> 4);
}

/** Remembers the present state, which must not be stale. */
export function beginTrials(): void {
  if (isDueForRebuild()) rebuild();
  else applyMoves();
  exchangeAll(true);
  updates = Inverse.updates.count;
  updateWork = Inverse.updateWork;
  objective = Lp.objective;
  Dual.onTrial = true;
}

/** Returns to the remembered state. Rows that the trial added are removed. */
export function undoTrial(rows: i32): void {
  const matrix = Lp.byRow;
  for (let e = matrix.start[rows]; e < matrix.index.length; e++) Lp.byColumn.length[matrix.index[e]] -= 1;
  matrix.truncate((Lp.rows = rows));
  Lp.moved.collect(Lp.mostRows);
  Lp.moved.clear();
  exchangeAll(false);
  keepUpdates(updates);
  Inverse.updateWork = updateWork;
  Lp.objective = objective;
  Dual.stale = false;
  while (Lp.suspects.length > 0) Lp.suspected[Lp.suspects.pop()] = 0;
  for (let place = 0; place < rows; place++) setLevel(place, Lp.level[place]);
  Meter.work += 3 * rows;
}

export function endTrials(): void {
  Dual.onTrial = false;
}
