import type { Warn } from '../errors.js';
import type { Flat } from './flatten.js';
import { flatObjectives } from './objectives.js';

/** HiGHS drops a coefficient of a row up to the first size, and refuses one from the second. */
const HIGHS_COEFFICIENTS: readonly [number, number] = [1e-9, 1e15];

/** Names each of cbc, glpsol, HiGHS and SCIP that will refuse the file, or solve another model. */
export function warnOfReaders({ problem, rows }: Flat, format: 'LP' | 'MPS', warn: Warn): void {
  if (rows.some((row) => row.guard)) {
    warn('cbc, glpsol and HiGHS do not read indicator constraints; for them, give --disjunctions big-m or hull');
  }
  if (rows.some((row) => row.products)) warn('cbc, glpsol and HiGHS do not read quadratic rows');
  if (problem.priorities) warn('cbc, glpsol, HiGHS and SCIP do not read several objectives');
  if (format === 'MPS' && flatObjectives(problem)[0].sense === 'maximize') {
    warn(
      'cbc ignores the OBJSENSE that says to maximise, unless it is run with -max, and glpsol refuses it; write .lp for them',
    );
  }
  const [least, most] = HIGHS_COEFFICIENTS;
  const tiny = problem.constraints.value.find((value) => Math.abs(value) <= least);
  if (tiny) warn(`HiGHS and SCIP take the coefficient ${tiny} for 0, and cbc and glpsol may; rescale its row`);
  const huge = problem.constraints.value.find((value) => Math.abs(value) >= most);
  if (huge) warn(`HiGHS refuses the coefficient ${huge}, and cbc and SCIP may fail on it; rescale its row`);
}
