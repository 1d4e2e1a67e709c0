// One round of cuts at the LP's solution.
import { Dual } from '../../../simplex/assembly/dual';
import { Meter } from '../../../simplex/assembly/memory';
import { Lp, indexColumns } from '../../../simplex/assembly/state';
import { Columns } from '../relaxation/columns';
import { Pool } from '../relaxation/pool';
import { createCover } from './cover';
import { createImplications, separateImplications } from './implications';
import { createKnapsack } from './knapsack';
import { createMixing } from './mixing';
import { Selection, createSelection, selectCuts } from './selection';
import { createSpace, updateSpace } from './space';
import { createRowSums, separatePaths, separateTableau } from './sums';
import { createTermBounds, separateTermBounds } from './term-bounds';

/** The entries of a cut and the cuts of a round, in the smallest LP. Both grow with it. */
const LONGEST_CUT: f64 = 30;
const CUTS_PER_ROUND: i32 = 10;

export class Separation {
  static ready: bool = false;
}

/** Gives each separator this much work, and returns how many cuts have joined the LP. */
export function separate(work: f64, withTableau: bool): i32 {
  if (Dual.stale) return 0;
  if (!Separation.ready) {
    createSpace();
    createSelection();
    createKnapsack();
    createCover();
    createMixing();
    createRowSums();
    createImplications();
    createTermBounds();
    Separation.ready = true;
  }
  Selection.longest = <i32>(LONGEST_CUT + 0.1 * Columns.count);
  if (!Dual.indexed) indexColumns();
  Dual.indexed = true;
  updateSpace();
  separatePaths(Meter.work + work);
  separateImplications(Meter.work + work);
  separateTermBounds(Meter.work + work);
  if (withTableau) separateTableau(Meter.work + work);
  const entries = min(Pool.matrix.start[Pool.firstCut], Lp.byRow.index.length);
  return selectCuts(
    min(CUTS_PER_ROUND + min(Pool.firstCut, Lp.rows) / 3, Lp.mostRows - Lp.rows - 20),
    500 + entries / 2,
  );
}
