// Binaries that do nothing but switch rows, by a big-M or as indicators, become disjunctions of those rows.
import { activity, transpose } from '../djc/rows.js';
import type { Rows, SparseRows } from '../djc/rows.js';
import { Range, usedOutsideRows } from './edit.js';
import type { Condition, Edit } from './edit.js';

/** What must hold when a binary is 0, and when it is 1. */
interface Switch {
  readonly variable: number;
  readonly when: [Condition[], Condition[]];
  readonly rows: number[];
  readonly disjunctions: number[];
  /** A row that asks for at least one of several binaries, or −1. */
  cover: number;
}

const range: Range = new Range();

function isCover(edit: Edit, row: number): boolean {
  const { start, index, value, lower, upper } = edit.constraints;
  const sign = value[start[row]];
  for (let e = start[row]; e < start[row + 1]; e++) if (!edit.isBinary(index[e]) || value[e] !== sign) return false;
  return (sign > 0 ? lower : upper)[row] === sign;
}

class Finder {
  private readonly inRows: SparseRows;
  private readonly inConditions: SparseRows;
  /** By condition. */
  private readonly termOf: number[] = [];
  private readonly disjunctionOf: number[] = [];

  constructor(private readonly edit: Edit) {
    const { count, termStart, conditionStart } = edit.model.disjunctions;
    this.inRows = transpose(edit.constraints, edit.lower.length);
    this.inConditions = transpose(edit.conditions, edit.lower.length);
    for (let d = 0; d < count; d++) {
      for (let t = termStart[d]; t < termStart[d + 1]; t++) {
        for (let i = conditionStart[t]; i < conditionStart[t + 1]; i++) {
          this.termOf.push(t);
          this.disjunctionOf.push(d);
        }
      }
    }
  }

  describe(variable: number): Switch | undefined {
    const { edit, inRows, inConditions } = this;
    const found: Switch = { variable, when: [[], []], rows: [], disjunctions: [], cover: -1 };
    for (let e = inRows.start[variable]; e < inRows.start[variable + 1]; e++) {
      const row = inRows.index[e];
      if (!isCover(edit, row)) {
        if (!this.addRow(found, row)) return undefined;
      } else if (found.cover < 0) found.cover = row;
      else return undefined;
    }
    for (let e = inConditions.start[variable]; e < inConditions.start[variable + 1]; e++) {
      const d = this.disjunctionOf[inConditions.index[e]];
      if (!found.disjunctions.includes(d) && !this.addIndicator(found, d, inConditions.index[e])) return undefined;
    }
    return found;
  }

  private isIdle(rows: Rows, row: number, variable: number, at: number): boolean {
    const { lower, upper } = this.edit;
    lower[variable] = upper[variable] = at;
    range.measure(rows, row, lower, upper);
    lower[variable] = 0;
    upper[variable] = 1;
    const noise = 1e-3 * this.edit.tolerance * Math.min(1, range.largest);
    return range.least >= rows.lower[row] - noise && range.most <= rows.upper[row] + noise;
  }

  /** A big-M row is idle at one of the binary's values, and has no other binary. */
  private addRow(found: Switch, row: number): boolean {
    const { constraints } = this.edit;
    const held = found.variable;
    for (let e = constraints.start[row]; e < constraints.start[row + 1]; e++) {
      if (constraints.index[e] !== held && this.edit.isBinary(constraints.index[e])) return false;
    }
    const needed = [0, 1].filter((at) => !this.isIdle(constraints, row, held, at));
    for (const at of needed) found.when[at].push({ rows: constraints, row, held, at });
    found.rows.push(row);
    return needed.length < 2 || constraints.lower[row] === -Infinity || constraints.upper[row] === Infinity;
  }

  /** Of two terms, one must fix the binary, and the other then is what its other value implies. */
  private addIndicator(found: Switch, d: number, row: number): boolean {
    const { conditions, model } = this.edit;
    const { termStart, conditionStart } = model.disjunctions;
    const held = found.variable;
    if (termStart[d + 1] - termStart[d] !== 2 || conditions.start[row + 1] - conditions.start[row] !== 1) return false;
    const own = this.termOf[row];
    const other = 2 * termStart[d] + 1 - own;
    const at = Number(this.isIdle(conditions, row, held, 1));
    if (this.isIdle(conditions, row, held, 1 - at) || !this.isIdle(conditions, row, held, at)) return false;
    const rowsOf = (term: number, value: number): Condition[] => {
      const rows: Condition[] = [];
      for (let i = conditionStart[term]; i < conditionStart[term + 1]; i++) {
        if (!this.isIdle(conditions, i, held, value)) rows.push({ rows: conditions, row: i, held, at: value });
      }
      return rows;
    };
    const rest = rowsOf(own, at);
    // At the first term's value the second must be out of the question, or have nothing to add.
    const isAlone = (each: Condition): boolean =>
      conditions.start[each.row + 1] - conditions.start[each.row] === 1 &&
      conditions.index[conditions.start[each.row]] === held;
    if (rest.length > 0 && !rowsOf(other, at).some(isAlone)) return false;
    found.when[at].push(...rest);
    found.when[1 - at].push(...rowsOf(other, 1 - at));
    found.disjunctions.push(d);
    return true;
  }
}

function violation(term: readonly Condition[], x: Float64Array): number {
  let worst = 0;
  for (const { rows, row, held, at } of term) {
    x[held] = at;
    const value = activity(rows, row, x);
    x[held] = 0;
    worst = Math.max(worst, rows.lower[row] - value, value - rows.upper[row]);
  }
  return worst;
}

/** Replaces some switches with one disjunction. Term k stands for the binary `ones[k]` being 1, if there is one. */
function replace(edit: Edit, switches: readonly Switch[], terms: Condition[][], ones: readonly number[]): void {
  for (const { variable, rows, disjunctions } of switches) {
    for (const row of rows) edit.drop(edit.constraints, row);
    for (const d of disjunctions) edit.droppedDisjunctions[d] = 1;
    edit.fix(variable, 0);
  }
  edit.added.push(terms);
  edit.menders.push((x) => {
    const missed = terms.map((term) => violation(term, x));
    const one = ones[missed.indexOf(Math.min(...missed))];
    if (one >= 0) x[one] = 1;
  });
}

export function recoverDisjunctions(edit: Edit): void {
  const { model, constraints } = edit;
  if (!model.integer.includes(1)) return;
  const inCone = usedOutsideRows(model, false);
  const finder = new Finder(edit);
  const switches = new Map<number, Switch>();
  for (let j = 0; j < inCone.length; j++) {
    const found = edit.isBinary(j) && model.cost[j] === 0 && !inCone[j] ? finder.describe(j) : undefined;
    if (found) switches.set(j, found);
  }
  // A switch whose conditions name another is left for a later round, when that one is known to stay.
  const named = (own: Switch): number[] =>
    own.when.flat().flatMap(({ rows, row }) => [...rows.index.subarray(rows.start[row], rows.start[row + 1])]);
  for (const own of switches.values()) for (const j of named(own)) if (j !== own.variable) switches.delete(j);
  for (const own of switches.values()) {
    if (own.cover < 0) replace(edit, [own], own.when, [-1, own.variable]);
    else if (!constraints.dropped[own.cover]) {
      const ones = [...constraints.index.subarray(constraints.start[own.cover], constraints.start[own.cover + 1])];
      const members = ones.flatMap((j) => switches.get(j) ?? []);
      if (members.length < ones.length || members.some(({ when }) => when[0].length > 0)) continue;
      edit.drop(constraints, own.cover);
      replace(
        edit,
        members,
        members.map(({ when }) => when[1]),
        ones,
      );
    }
  }
}
