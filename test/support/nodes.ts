import { Random } from '../../bench/families/random.js';
import { rootRelaxation } from '../../bench/hulls.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { openExactSolver } from '../../src/exact/node.js';
import { allowedTerms, setValue } from '../../src/relax/formulation.js';

/** A model's hull, and nodes of it with ever more terms excluded, each with its optimum by simplex. */
export async function nodesOf(model, count) {
  const { relaxation, bounds, open } = rootRelaxation(problemFromJson(model));
  const { formulation, hull } = relaxation;
  const exact = await openExactSolver('highs');
  const random = new Random(count);
  const nodes = [];
  for (let k = 0; k < count; k++) {
    const own = bounds.slice();
    for (let step = 0; step < k; step++) {
      const terms = allowedTerms(formulation, own, open[random.integer(0, open.length - 1)].index);
      const side = formulation.termSide[terms[random.integer(0, terms.length - 1)]] ^ 1;
      if (terms.length > 1) own[side] = setValue(side);
    }
    relaxation.select(own);
    const { bound } = await exact.solveContinuous({ ...hull.program, ...relaxation.box }, { deadline: Infinity });
    nodes.push({ bounds: own, optimum: bound + hull.offset });
  }
  return { relaxation, nodes };
}
