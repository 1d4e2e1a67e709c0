import { ModelError, OptionError } from '../djc/errors.js';
import { problemToJson } from '../djc/json/write.js';
import { toMilp } from '../djc/milp.js';
import { withoutSource } from '../djc/origins.js';
import type { Problem } from '../djc/problem.js';
import { RowsBuilder } from '../djc/rows.js';
import type { Warn } from './errors.js';
import { checkChoice, MODEL_FORMATS, type ModelFormat } from './formats.js';
import { HUGE } from './limits.js';
import { writeLp } from './lp/write.js';
import { writeFixedMps, writeMps } from './mps/write.js';
import { writePtf } from './ptf/write.js';

/** Gives the text in pieces. It refuses a model before it gives the first. */
type Writer = (problem: Problem, warn: Warn) => Iterable<string>;

const WRITERS: Readonly<Record<Exclude<ModelFormat, 'cbf'>, Writer>> = {
  json: (problem) => [`${JSON.stringify(problemToJson(problem))}\n`],
  ptf: writePtf,
  lp: writeLp,
  mps: writeMps,
  'fixed-mps': writeFixedMps,
};

export function modelPieces(
  problem: Problem,
  format: ModelFormat,
  { disjunctions = 'indicator', onWarning = () => {} }: { disjunctions?: string; onWarning?: Warn },
): Iterable<string> {
  const chosen = checkChoice('format', format, MODEL_FORMATS);
  if (chosen === 'cbf') throw new OptionError('cbf can be read but not written; ptf and json hold every cone');
  if (chosen === 'ptf' && problem.priorities) {
    throw new ModelError('a PTF file cannot hold several objectives; write .lp, .mps or .json');
  }
  const form = checkChoice('form of disjunctions', disjunctions, ['indicator', 'big-m', 'hull']);
  const written = form === 'indicator' ? problem : toMilp(problem, form);
  if (problem.parameters && (chosen !== 'json' || written !== problem)) {
    onWarning('parameters are written as their present values');
  }
  if (chosen !== 'json' && hasHugeSide(written)) onWarning('a bound or side of 1e20 or more will be read as infinite');
  return WRITERS[chosen](
    chosen === 'json' && written === problem ? problem : withoutSpareRows(written, problem),
    onWarning,
  );
}

/** A constraint of `original` that became a cone has left an empty row, which no file needs. */
function withoutSpareRows(problem: Problem, original: Problem): Problem {
  const curved = original.written?.curves.constraints;
  if (!curved) return problem;
  const { constraints, constraintNames } = problem;
  const isSpare = (i: number): boolean =>
    curved.has(i) && constraints.lower[i] === -Infinity && constraints.upper[i] === Infinity;
  const kept = [...constraintNames.keys()].filter((i) => !isSpare(i));
  const rows = new RowsBuilder();
  for (const i of kept) rows.copyRow(constraints, i);
  return { ...withoutSource(problem), constraints: rows.build(), constraintNames: kept.map((i) => constraintNames[i]) };
}

function hasHugeSide(problem: Problem): boolean {
  return [problem, problem.constraints, problem.disjunctions.conditions]
    .flatMap(({ lower, upper }) => [lower, upper])
    .some((sides) => sides.some((side) => Math.abs(side) >= HUGE && Number.isFinite(side)));
}
