import type { Edit, Table } from './edit.js';
import { commonStep, lacksWholePoint } from './lattice.js';

/** An integer with more values than this is too wide for branching alone to show that no whole point exists. */
const WIDE: number = 100;

function roundTable(edit: Edit, table: Table): void {
  const { start, index, value, lower, upper } = table;
  const { integer } = edit.model;
  for (let i = 0; i < table.count; i++) {
    let e = start[i];
    while (e < start[i + 1] && integer[index[e]]) e++;
    if (e < start[i + 1] || e === start[i] || table.dropped[i]) continue;
    const entries = value.subarray(start[i], e);
    const step = commonStep(entries);
    if (step === 0) continue;
    const room = (side: number): number =>
      Math.min(0.25, (edit.tolerance * Math.min(1, step)) / step + 4e-16 * Math.abs(side / step));
    const low = Math.ceil(lower[i] / step - room(lower[i])) + 0;
    const high = Math.floor(upper[i] / step + room(upper[i])) + 0;
    // Beyond this, the coefficients' own rounding adds up to a visible share of a step.
    const exact = Number.isInteger(step) && entries.every(Number.isInteger);
    if (!exact && [low, high].some((side) => Number.isFinite(side) && Math.abs(side) > 1e7)) continue;
    if (step === 1 && low === lower[i] && high === upper[i]) continue;
    for (let k = 0; k < entries.length; k++) entries[k] = Math.round(entries[k] / step);
    lower[i] = low;
    upper[i] = high;
    edit.changed = true;
  }
}

/** Divides each row of integers by its coefficients' common step, and rounds its sides inward. */
export function roundSides(edit: Edit): void {
  const { integer } = edit.model;
  if (!integer.includes(1)) return;
  roundTable(edit, edit.constraints);
  roundTable(edit, edit.conditions);
  const isOpen = edit.upper.some((side, j) => integer[j] && side - edit.lower[j] > WIDE);
  if (isOpen && lacksWholePoint(edit.constraints, edit, integer)) edit.infeasible = true;
}
