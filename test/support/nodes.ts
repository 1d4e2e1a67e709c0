import { Random } from '../../bench/families/random.js';
import { openExactSolver } from '../../src/exact/node.js';
import { allowedTerms, setValue } from '../../src/relax/formulation.js';
import { conicLp, moveIntoDualCones } from '../../src/relax/quadratic-cones.js';
import { safeBound } from '../../src/relax/safe-bound.js';
import { finite, scaleLp } from '../../src/relax/scaling.js';
import { rootRelaxation } from './core.js';

/** The boxes of a hull with ever more terms excluded. */
function boxesOf(relaxation, count) {
  const { core } = relaxation;
  const { calls, formulation, model } = core;
  const random = new Random(count);
  return Array.from({ length: count }, (_, k) => {
    calls.backtrack(0);
    for (let step = 0; step < k; step++) {
      const terms = allowedTerms(formulation, core.bounds, random.integer(0, model.disjunctions.count - 1));
      const side = formulation.termSide[terms[random.integer(0, terms.length - 1)]] ^ 1;
      if (terms.length > 1) calls.branch(side, setValue(side));
    }
    return relaxation.box;
  });
}

/** A model's hull as the engines take it, and nodes of it. Each has its optimum by simplex, without the offset. */
export async function nodesOf(model, count, disable = []) {
  const relaxation = rootRelaxation(model, { disable: ['learning', ...disable] });
  const { program } = relaxation.hull;
  const unscaled = conicLp(program);
  const { lp, column, row, objective } = scaleLp(unscaled, program);
  const exact = await openExactSolver('highs');
  const start = { x: new Float32Array(column.length), y: new Float32Array(row.length), weight: 1 };
  const scaled = (sides) => Float32Array.from(sides, (side, j) => finite(side / column[j]));
  const nodes = [];
  for (const box of boxesOf(relaxation, count)) {
    const dearest = program.cost.reduce((sum, c, j) => sum + (c && c * (c > 0 ? box.upper : box.lower)[j]), 0);
    nodes.push({
      optimum: (await exact.solveContinuous({ ...program, ...box }, { deadline: Infinity })).bound,
      lane: ({ cutoff, tolerance, ...rest }) => ({
        lower: scaled(box.lower),
        upper: scaled(box.upper),
        start,
        cutoff: finite(Math.min(cutoff + 1e-6 * Math.abs(cutoff), dearest + 0.01 * objective) / objective),
        tolerance: tolerance / objective,
        ...rest,
      }),
      /** The safe bound of a result; Infinity if it is beyond every point of the box. */
      verified(result) {
        const y = Float64Array.from(result.y, (dual, i) => dual * row[i] * objective);
        moveIntoDualCones(y, unscaled.coneStart);
        const bound = safeBound(unscaled, box, y, new Float64Array(column.length), 0);
        return bound > dearest ? Infinity : bound;
      },
    });
  }
  return { lp, nodes };
}
