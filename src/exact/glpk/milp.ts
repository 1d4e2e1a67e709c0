import type { LinearProgram, MilpAnswer, MilpSettings } from '../backend.js';
import { dot } from '../verify.js';
import { type GlpkInstance, TIME_LIMIT } from './instance.js';
import { GLP, createProblem } from './problem.js';

/** GLPK gives its bound only in the log: `+ 512: mip = 3.1e+03 >= 2.9e+03 6.5% (40; 7)`. */
const PROGRESS_LINE: RegExp = /^\+.* >= +(\S+)/;
/** The log has ten digits. */
const LOG_PRECISION: number = 1e-9;

/** GLPK's branch-and-bound with its presolver. */
export function solveGlpkMilp(
  glpk: GlpkInstance,
  lp: LinearProgram,
  integer: Uint8Array,
  settings: MilpSettings,
): MilpAnswer {
  const { gap, offset, halt } = settings;
  let bound = -Infinity;
  const onLine = (line: string): void => {
    const least = Number(PROGRESS_LINE.exec(line)?.[1]);
    if (Number.isFinite(least)) bound = least - LOG_PRECISION * Math.abs(least) - offset;
  };
  const outcome = glpk.guard(() => run(glpk, lp, integer, gap, offset), halt, onLine);
  if (!outcome) return { status: 'failed', bound: -Infinity };

  const { code, status, x } = outcome;
  if (code === GLP.ENOPFS || (code === 0 && status === GLP.NOFEAS)) return { status: 'infeasible', bound: Infinity };
  if (x && code === 0) return { status: 'optimal', x, bound: dot(lp.cost, x) };
  if (code !== GLP.EMIPGAP && code !== GLP.ETMLIM) return { status: 'failed', x, bound: -Infinity };
  return { status: code === GLP.EMIPGAP ? 'optimal' : 'limit', x, bound };
}

function run(
  glpk: GlpkInstance,
  lp: LinearProgram,
  integer: Uint8Array,
  gap: number,
  offset: number,
): { code: number; status: number; x?: Float64Array } {
  const { api } = glpk;
  const problem = createProblem(glpk, lp);
  api.setCost(problem, 0, offset);
  integer.forEach((whole, j) => whole && api.setColumnKind(problem, j + 1, GLP.IV));
  api.sortMatrix(problem);
  const code = api.solveMip(problem, GLP.MSG_ON, TIME_LIMIT, 1, gap);
  const status = api.mipStatus(problem);
  const found = status === GLP.OPT || status === GLP.FEAS;
  const x = found ? lp.cost.map((_, j) => api.mipColumnValue(problem, j + 1)) : undefined;
  api.deleteProblem(problem);
  return { code, status, x };
}
