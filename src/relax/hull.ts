import { POOLED, float64s, int32s } from '../djc/pool.js';
import type { Cone } from '../djc/problem.js';
import { RowsBuilder } from '../djc/rows.js';
import type { AffineRows, Rows, SparseRows } from '../djc/rows.js';
import { addCopyHull } from './copy-hull.js';
import { Draft } from './draft.js';
import { addEndPointHull } from './end-point-hull.js';
import { chosenTerms } from './formulation.js';
import type { Bounds, Formulation } from './formulation.js';
import { addLooseTerms } from './loose-terms.js';
import type { Program } from './program.js';
import { isQuadratic } from './quadratic-cones.js';
import { Translator } from './translator.js';
import { TermReducer, endPoints } from './term-shape.js';
import type { OpenDisjunction } from './term-shape.js';

/** The convex-hull relaxation of a formulation within root bounds. Every node differs from it by column bounds alone. */
export interface Hull {
  /** Linear rows only, with the root's box and all the model's cones. Its objective lacks `offset`. */
  readonly program: Program;
  readonly offset: number;
  /** The first columns are variables and switches; these are their numbers. */
  readonly kept: Int32Array;
  /** Each variable and switch in terms of columns. */
  readonly expression: AffineRows;
  /** Each term's λ in terms of columns. */
  readonly weight: AffineRows;
  /** Each term's other columns. A column is 0 once all the terms that list it are excluded. */
  readonly termColumns: SparseRows;
  /** By term: `BY_END_POINTS`, `LOOSE` or 0. */
  readonly form: Uint8Array;
  /** For a column that is 1 once a term is chosen, that term; otherwise −1. */
  readonly chosenBy: Int32Array;
}

/** What is known at the root of the search. */
export interface Root {
  readonly bounds: Bounds;
  readonly open: readonly OpenDisjunction[];
}

/**
 * Copies of variables that many disjunctions share make the LP several times larger and the bound hardly better, since
 * each hull lets those range over their whole boxes. A disjunction with this many such variables is projected.
 */
const SHARED_FOR_PROJECTION: number = 2;
/** Where each of its variables is in this many disjunctions, as in scheduling and packing, even that says nearly nothing. */
const OWNERS_FOR_LOOSE: number = 3;

function draftDisjunctions(formulation: Formulation, root: Root): Draft {
  const { problem, variables } = formulation;
  const owners = int32s(variables);
  for (const disjunction of root.open) for (const j of disjunction.variables) owners[j]++;
  const uses = int32s(owners);
  for (const { index } of [problem.constraints, ...problem.cones.map((cone) => cone.rows)]) {
    for (let e = 0; e < index.length; e++) uses[index[e]]++;
  }
  const draft = new Draft(formulation, uses);
  const reducer = new TermReducer(problem.disjunctions, root.bounds);
  for (const disjunction of root.open) {
    const isCrowded = disjunction.variables.every((j) => owners[j] >= OWNERS_FOR_LOOSE);
    if (isCrowded && addLooseTerms(draft, disjunction, root.bounds)) continue;
    const projected = disjunction.variables.filter((j) => owners[j] > 1).length >= SHARED_FOR_PROJECTION;
    const shapes = reducer.reduce(disjunction, projected);
    // Two terms share one switch, which makes their copies smaller than their end points.
    const ends = shapes.length > 2 ? shapes.map(endPoints).filter((points) => points !== undefined) : [];
    if (ends.length === shapes.length) addEndPointHull(draft, disjunction.variables, shapes, ends);
    else addCopyHull(draft, disjunction.variables, shapes, projected);
  }
  return draft;
}

function translateRows(translator: Translator, draft: Draft, root: Root): Rows {
  const { constraints, disjunctions } = draft.formulation.problem;
  const { conditionStart, conditions } = disjunctions;
  const rows = new RowsBuilder();
  for (const { form, lower, upper } of draft.conditions) {
    translator.addForm(rows, form, 1);
    translator.finishRow(rows, lower, upper);
  }
  for (let i = 0; i < constraints.count; i++) translator.copyRow(rows, constraints, i);
  for (const t of chosenTerms(draft.formulation, root.bounds)) {
    for (let i = conditionStart[t]; i < conditionStart[t + 1]; i++) translator.copyRow(rows, conditions, i);
  }
  return rows.build(POOLED);
}

function translateCone(translator: Translator, cone: Cone): Cone {
  const rows = new RowsBuilder();
  let error = 0;
  for (let i = 0; i < cone.rows.count; i++) {
    translator.addRow(rows, cone.rows, i);
    error += translator.finishExpression(rows, cone.rows.constant[i]);
  }
  const translated = rows.buildAffine(POOLED);
  // Raising the entries that bound the others widens a quadratic cone.
  if (isQuadratic(cone))
    for (let i = cone.type === 'quadratic' ? 0 : 1; i >= 0; i--) translated.constant[i] += 2 * error;
  return { ...cone, rows: translated };
}

export function buildHull(formulation: Formulation, root: Root): Hull {
  const draft = draftDisjunctions(formulation, root);
  const translator = new Translator(draft, root.bounds);
  const box = translator.box();

  const expressions = new RowsBuilder();
  for (let v = 0; v < formulation.size; v++) {
    translator.add(expressions, v, 1);
    translator.finishExpression(expressions);
  }
  const expression = expressions.buildAffine(POOLED);
  const cost = float64s(box.lower.length);
  let { offset } = formulation.problem;
  formulation.problem.cost.forEach((c, j) => {
    offset += c * expression.constant[j];
    for (let e = expression.start[j]; e < expression.start[j + 1]; e++)
      cost[expression.index[e]] += c * expression.value[e];
  });

  const weights = new RowsBuilder();
  const termColumns = new RowsBuilder();
  draft.weight.forEach((weight, term) => {
    if (weight) translator.addForm(weights, weight, 1);
    translator.finishExpression(weights);
    for (const column of draft.termColumns[term]) translator.add(termColumns, column, 1);
    translator.finishExpression(termColumns);
  });

  const chosenBy = int32s(cost.length).fill(-1);
  for (const [column, term] of draft.indicators) chosenBy[translator.kept.length + column - formulation.size] = term;

  const cones = formulation.problem.cones.map((cone) => translateCone(translator, cone));
  const program = { lower: box.lower, upper: box.upper, cost, rows: translateRows(translator, draft, root), cones };
  return {
    program,
    offset,
    kept: int32s(translator.kept),
    expression,
    weight: weights.buildAffine(POOLED),
    termColumns: termColumns.build(POOLED),
    form: draft.form,
    chosenBy,
  };
}
