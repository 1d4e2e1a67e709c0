// The convex-hull relaxation of the model within the root's bounds. Every node differs from it by column bounds alone.
import { F64s, I32s, U8s, Vec, accumulate, record, unset, vec } from '../../../simplex/assembly/memory';
import { isSet } from '../core/domain';
import { Model, Rows, defineRows } from '../core/model';
import { Columns, LOOSE } from '../relaxation/columns';
import { addCopyHull } from './copies';
import { Draft, createDraft } from './draft';
import { addEndPointHull } from './end-points';
import { dropImpliedRows } from './implied';
import { addLooseTerms } from './loose';
import { Open, Root } from './root';
import { clearScratch, createScratch } from './scratch';
import { createShapes, findShapes } from './shapes';
import {
  Translation,
  copyRow,
  createTranslator,
  finishExpression,
  finishRow,
  takeRows,
  write,
  writeForm,
  writeRow,
} from './translator';

/**
 * Copies of variables that many disjunctions share make the LP several times larger and the bound hardly better, since
 * each hull lets those range over their whole boxes. A disjunction with this many such variables is projected.
 */
const SHARED_FOR_PROJECTION: i32 = 2;
/** Where each of its variables is in this many disjunctions, as in scheduling and packing, even that says nearly nothing. */
const OWNERS_FOR_LOOSE: i32 = 3;

/** The hull as an LP, laid out for ../../bounding/hull.ts to read. */
@unmanaged
class Built {
  offset: f64;
  columns: i32;
  cost: F64s;
  lower: F64s;
  upper: F64s;
  rows: Rows;
}

/** Laid out for ../../cones/root.ts to read. */
@unmanaged
class Description {
  bounds: F64s;
  openCount: i32;
  open: Vec<Open>;
  expression: Rows;
  weight: Rows;
  form: U8s;
}

function draftDisjunction(open: Open, owners: I32s, isMargin: U8s): void {
  let shared = 0;
  let crowded = 0;
  for (let k = 0; k < open.width; k++) {
    shared += <i32>(owners[open.variables[k]] > 1);
    crowded += <i32>(owners[open.variables[k]] >= OWNERS_FOR_LOOSE || isMargin[open.variables[k]] !== 0);
  }
  clearScratch();
  if (crowded === open.width && addLooseTerms(open)) return;
  const projected = shared >= SHARED_FOR_PROJECTION;
  findShapes(open, projected);
  // Two terms share one switch, which makes their copies smaller than their end points.
  if (open.termCount === 2 || !addEndPointHull()) addCopyHull(projected);
}

function draftDisjunctions(uses: I32s, isMargin: U8s): void {
  const owners = vec<i32>(Model.variables);
  for (let d = 0; d < Root.open.length; d++) {
    for (let k = 0, open = Root.open[d]; k < open.width; k++) owners[open.variables[k]]++;
  }
  for (let j = 0; j < Model.variables; j++) uses[j] += owners[j];
  createScratch();
  createShapes();
  createDraft(uses);
  for (let d = 0; d < Root.open.length; d++) draftDisjunction(Root.open[d], owners, isMargin);
}

function translateColumns(built: Built): void {
  const kept = Translation.kept;
  const count = (built.columns = Translation.columns);
  Columns.keptCount = kept.length;
  Columns.kept = kept.data;
  built.lower = vec<f64>(count);
  built.upper = vec<f64>(count);
  for (let j = 0; j < count; j++) {
    built.lower[j] = j < kept.length ? Root.bounds[2 * kept[j]] : Draft.lower[j - kept.length];
    built.upper[j] = j < kept.length ? -Root.bounds[2 * kept[j] + 1] : Draft.upper[j - kept.length];
  }
  for (let v = 0; v < Model.size; v++) {
    write(v, 1);
    finishExpression();
  }
  const expression = (Columns.expression = takeRows());
  built.cost = vec<f64>(count);
  built.offset = Model.offset;
  for (let j = 0; j < Model.variables; j++) {
    built.offset += Model.cost[j] * expression.lower[j];
    for (let e = expression.start[j]; e < expression.start[j + 1]; e++)
      built.cost[expression.index[e]] += Model.cost[j] * expression.value[e];
  }
}

/** `Draft.members` as rows with no values: with `key` 0 the columns of each term, with 1 the terms of each column. */
function groupMembers(count: i32, key: i32): Rows {
  const members = Draft.members;
  const start = vec<i32>(count + 1);
  for (let at = 0; at < members.length; at += 2) start[members[at + key]]++;
  const index = vec<i32>(accumulate(start, count));
  for (let at = members.length - 2; at >= 0; at -= 2) index[--start[members[at + key]]] = members[at + 1 - key];
  return defineRows(count, start, index, unset<F64s>(), unset<F64s>(), unset<F64s>());
}

function translateTerms(): void {
  const terms = Model.termStart[Model.disjunctions];
  for (let t = 0; t < terms; t++) {
    const weight = Draft.weight[t];
    if (weight) writeForm(weight, 1);
    finishExpression();
  }
  Columns.weight = takeRows();
  for (let at = 1; at < Draft.members.length; at += 2) Draft.members[at] = Translation.columnOf[Draft.members[at]];
  Columns.termColumns = groupMembers(terms, 0);
  Columns.form = Draft.form;
}

function translateRows(constraints: i32): Rows {
  for (let i = 0; i < Draft.rows.length; i++) {
    writeForm(Draft.rows[i], 1);
    finishRow(Draft.sides[2 * i], Draft.sides[2 * i + 1]);
  }
  for (let i = 0; i < constraints; i++) copyRow(Model.constraints, i);
  for (let t = 0; t < Model.termStart[Model.disjunctions]; t++) {
    if (!isSet(Model.termSide[t])) continue;
    for (let i = Model.conditionStart[t]; i < Model.conditionStart[t + 1]; i++) copyRow(Model.conditions, i);
  }
  return takeRows();
}

/**
 * After `probeRoot`. So many of `Model.constraints` are the model's own, and `uses` counts the rows of cones that mention
 * each variable. Margins only say how far a term's cones are missed, so a hull gains nothing from copies of them. It
 * tells `Columns` what the hull's columns stand for.
 */
export function buildHull(constraints: i32, uses: I32s, marginCount: i32, margins: I32s): Built {
  const built = record<Built>();
  for (let e = 0; e < Model.constraints.start[constraints]; e++) uses[Model.constraints.index[e]]++;
  const isMargin = vec<u8>(Model.variables);
  for (let k = 0; k < marginCount; k++) isMargin[margins[k]] = 1;
  draftDisjunctions(uses, isMargin);
  createTranslator();
  translateColumns(built);
  translateTerms();
  built.rows = translateRows(constraints);
  dropImpliedRows(built.rows, built.columns, built.lower, built.upper);
  return built;
}

export function describeRoot(): Description {
  const description = record<Description>();
  description.bounds = Root.bounds;
  description.openCount = Root.open.length;
  description.open = Root.open.data;
  description.expression = Columns.expression;
  description.weight = Columns.weight;
  description.form = Columns.form;
  return description;
}

/** Expressions in the model's variables, over the hull's columns. */
export function translateExpressions(rows: Rows): Rows {
  for (let i = 0; i < rows.count; i++) {
    writeRow(rows, i);
    finishExpression(rows.lower[i]);
  }
  return takeRows();
}

/** Ties the columns to their terms, once the host has added any of its own. */
export function linkColumns(): void {
  Columns.owners = groupMembers(Columns.count, 1);
  Columns.chosenBy = vec<i32>(Columns.count).fill(-1, Columns.count);
  Columns.hasLoose = false;
  for (let at = 0; at < Draft.members.length; at += 2) {
    if (Draft.form[Draft.members[at]] !== LOOSE) continue;
    Columns.chosenBy[Draft.members[at + 1]] = Draft.members[at];
    Columns.hasLoose = true;
  }
}
