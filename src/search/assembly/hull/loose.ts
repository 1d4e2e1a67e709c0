// Terms that the LP sees only once they are chosen. Each side of each condition is `a·x ≤ limit + excess·(1 − g)`, where
// the excess is what the box allows and the column g is 1 once the term is chosen. Nothing else holds g up, so the rows
// are idle until then, and simplex leaves them out.
import { Model } from '../core/model';
import { LOOSE } from '../relaxation/columns';
import { Draft, addColumn, addRow } from './draft';
import { Form } from './form';
import { Open, Root } from './root';

/** The greatest value of one entry of a condition over the root's box. */
function mostOfEntry(e: i32, sign: f64): f64 {
  const value = sign * Model.conditions.value[e];
  return -abs(value) * Root.bounds[2 * Model.conditions.index[e] + <i32>(value > 0)];
}

function mostOf(row: i32, sign: f64): f64 {
  let most: f64 = 0;
  for (let e = Model.conditions.start[row]; e < Model.conditions.start[row + 1]; e++) most += mostOfEntry(e, sign);
  return most;
}

function isBounded(term: i32): bool {
  const rows = Model.conditions;
  for (let row = Model.conditionStart[term]; row < Model.conditionStart[term + 1]; row++) {
    if (rows.upper[row] < Infinity && mostOf(row, 1) === Infinity) return false;
    if (rows.lower[row] > -Infinity && mostOf(row, -1) === Infinity) return false;
  }
  return true;
}

function requireSide(row: i32, sign: f64, limit: f64, indicator: i32): void {
  const rows = Model.conditions;
  const most = mostOf(row, sign);
  if (!(most > limit)) return;
  const form = Form.empty();
  for (let e = rows.start[row]; e < rows.start[row + 1]; e++) {
    form.push(rows.index[e], sign * rows.value[e]);
    form.summed += 1e-2 * abs(mostOfEntry(e, sign));
  }
  form.push(indicator, most - limit);
  addRow(form, -Infinity, most);
}

/** False, with nothing written, if an excess is infinite. */
export function addLooseTerms(open: Open): bool {
  for (let position = 0; position < open.termCount; position++) if (!isBounded(open.terms[position])) return false;
  for (let position = 0; position < open.termCount; position++) {
    const term = open.terms[position];
    const indicator = addColumn(term, 0, 1);
    Draft.form[term] = LOOSE;
    Draft.replacement[Model.termSide[term] >> 1] = Form.empty().kept();
    for (let row = Model.conditionStart[term]; row < Model.conditionStart[term + 1]; row++) {
      requireSide(row, 1, Model.conditions.upper[row], indicator);
      requireSide(row, -1, -Model.conditions.lower[row], indicator);
    }
  }
  return true;
}
