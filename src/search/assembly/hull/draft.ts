// The hull while it is being written. Its columns are the variables, the switches, and then any that terms add.
import { I32s, List, U8s, Vec, list, unset, vec } from '../../../simplex/assembly/memory';
import { Model } from '../core/model';
import { Form } from './form';

/** What one more row and column add to an iteration, counted in matrix entries. */
const ROW_AND_COLUMN_COST: i32 = 7;

export class Draft {
  static rows: List<Form> = unset<List<Form>>();
  /** The lower and upper side of each row. */
  static sides: List<f64> = unset<List<f64>>();
  /** Bounds of the added columns, which all hold 0. */
  static lower: List<f64> = unset<List<f64>>();
  static upper: List<f64> = unset<List<f64>>();
  /** Pairs of a term and one of its added columns. A column is 0 once all the terms that list it are excluded. */
  static members: List<i32> = unset<List<i32>>();
  /** What replaces a variable or switch that is no column of the finished hull; it names only switches and added columns. */
  static replacement: Vec<Form | null> = unset<Vec<Form | null>>();
  /** Each term's λ. */
  static weight: Vec<Form | null> = unset<Vec<Form | null>>();
  /** By term: `BY_END_POINTS`, `LOOSE`, or 0 for copies of variables. */
  static form: U8s = unset<U8s>();
  /** How many rows, cones and disjunctions mention each variable. */
  static uses: I32s = unset<I32s>();
}

export function createDraft(uses: I32s): void {
  const terms = Model.termStart[Model.disjunctions];
  Draft.rows = list<Form>();
  Draft.sides = list<f64>();
  Draft.lower = list<f64>();
  Draft.upper = list<f64>();
  Draft.members = list<i32>();
  Draft.replacement = vec<Form | null>(Model.size);
  Draft.weight = vec<Form | null>(terms);
  Draft.form = vec<u8>(terms);
  Draft.uses = uses;
}

export function shareColumn(term: i32, column: i32): void {
  Draft.members.push(term);
  Draft.members.push(column);
}

export function addColumn(term: i32, lower: f64, upper: f64): i32 {
  const column = Model.size + Draft.lower.length;
  Draft.lower.push(lower);
  Draft.upper.push(upper);
  shareColumn(term, column);
  return column;
}

export function addRow(form: Form, lower: f64, upper: f64): void {
  Draft.rows.push(form.kept());
  Draft.sides.push(lower);
  Draft.sides.push(upper);
}

/** States `x[variable] = form`, by substitution where that makes an iteration cheaper. */
export function equate(variable: i32, form: Form, keepsColumn: bool): void {
  const fill = <i64>(Draft.uses[variable] - 1) * (form.length - 1);
  if (!keepsColumn && !Draft.replacement[variable] && fill <= form.length + ROW_AND_COLUMN_COST) {
    Draft.replacement[variable] = form.kept();
    return;
  }
  const difference = Form.of(variable, -1);
  for (let e = 0; e < form.length; e++) difference.push(form.index[e], form.value[e]);
  difference.addConstant(form.constant);
  difference.summed += form.summed;
  addRow(difference, 0, 0);
}
