import { expect, test } from 'vitest';
import { Random } from '../../bench/families/random.js';
import { rootRelaxation } from '../../bench/hulls.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { openExactSolver } from '../../src/exact/node.js';
import { isSet, rowsWithTerms } from '../../src/relax/formulation.js';
import { Separator } from '../../src/search/cuts/separator.js';
import { onOffModel } from '../support/random-models.js';

import { solveJson } from '../support/solving.js';

const LIMITS = { deadline: Infinity };

test('a cut removes the relaxed point and no solution', async () => {
  const exact = await openExactSolver('glpk');
  let checked = 0;
  for (let seed = 1; seed <= 60; seed++) {
    const problem = problemFromJson(onOffModel(seed));
    if ((await solveJson(onOffModel(seed))).status === 'infeasible') continue;
    const { relaxation, bounds, open } = rootRelaxation(problem);
    const { formulation, hull } = relaxation;
    const { x } = await exact.solveContinuous(hull.program, LIMITS);
    const separator = new Separator(formulation, bounds, open, hull.hidden);
    relaxation.x.set(x);
    relaxation.readPoint(bounds, separator.point);
    const random = new Random(seed);
    const { termStart } = problem.disjunctions;

    for (const { form } of separator.separate(4)) {
      expect(form.least(separator.point, separator.point)).toBeGreaterThan(0);
      // The cut's greatest value over the model, for some choices of terms.
      for (let trial = 0; trial < 12; trial++) {
        const terms = problem.disjunctionNames.map((_, d) => random.integer(termStart[d], termStart[d + 1] - 1));
        if (terms.some((t) => isSet(bounds, formulation.termSide[t] ^ 1))) continue;
        const cost = new Float64Array(formulation.size);
        form.index.forEach((v, e) => (cost[v] = -form.value[e]));
        const program = { ...problem, cost: cost.slice(0, formulation.variables), rows: rowsWithTerms(problem, terms) };
        const worst = await exact.solveMixed(program, problem.integer, { ...LIMITS, gap: 0, offset: 0 });
        if (worst.status === 'infeasible') continue;
        const point = new Float64Array(formulation.size);
        point.set(worst.x);
        for (const t of terms) point[formulation.termSide[t] >> 1] = 1 - (formulation.termSide[t] & 1);
        expect(form.least(point, point), `seed ${seed}`).toBeLessThanOrEqual(1e-7);
        checked++;
      }
    }
  }
  expect(checked).toBeGreaterThan(200);
});
