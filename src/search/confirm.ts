import { type Minimisation, closestTerm, sizeOf } from '../djc/minimisation.js';
import { float64s } from '../djc/pool.js';
import { rowsWithTerms } from '../relax/formulation.js';
import type { Run } from './run.js';

/** The exact engine's work on a model: so much for each entry, and for each entry and row. Cones take rounds of that. */
const WORK_PER_ENTRY: number = 1000;
const WORK_PER_ENTRY_AND_ROW: number = 0.5;
const CONE_ROUNDS: number = 50;
/** It confirms a point if that takes at most this much work, or this share of the search's. */
const FREE_WORK: number = 2e7;
const FAIR_SHARE: number = 0.2;

/** Whether confirming a point is a fair share of a search that has taken so much work. */
export function isWorthConfirming(model: Minimisation, searchWork: number): boolean {
  const rows = model.constraints.count + model.disjunctions.count;
  const work =
    sizeOf(model) * (WORK_PER_ENTRY + WORK_PER_ENTRY_AND_ROW * rows) * (model.cones.length > 0 ? CONE_ROUNDS : 1);
  return work <= Math.max(FREE_WORK, FAIR_SHARE * searchWork);
}

/** The exact engine's best point with the integers of `near`, and the terms that it meets or comes closest to. */
export async function confirm(model: Minimisation, near: Float64Array, run: Run): Promise<Float64Array | undefined> {
  const { cost, integer, disjunctions, cones } = model;
  const terms: number[] = [];
  for (let d = 0; d < disjunctions.count; d++) terms.push(closestTerm(disjunctions, d, near));
  if (terms.includes(-1)) return undefined;
  const [lower, upper] = [float64s(model.lower), float64s(model.upper)];
  for (let j = 0; j < near.length; j++) if (integer[j]) lower[j] = upper[j] = Math.round(near[j]) + 0;
  const program = { lower, upper, cost, rows: rowsWithTerms(model, terms), cones };
  run.stats.confirmations++;
  const request = { ...run.limits, near };
  const { x } = await run.timed('exact', () => run.engines.exact.solveContinuous(program, request));
  return x;
}
