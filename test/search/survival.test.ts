// A goal that takes no better solution makes the search meet every solution below it. One that a cut, a nogood, a
// deduction or a prune has wrongly removed is then missed, whether or not it is the optimum.
import { describe, expect, test } from 'vitest';
import { problemFromJson } from '../../src/djc/json/read.js';
import { meets, minimisationOf, termViolation, valueAt } from '../../src/djc/minimisation.js';
import { openExactSolver } from '../../src/exact/node.js';
import { rowsWithTerms } from '../../src/relax/formulation.js';
import { Core } from '../../src/search/core/core.js';
import { Incumbent } from '../../src/search/goal.js';
import { Portfolio } from '../../src/search/portfolio.js';
import { Run } from '../../src/search/run.js';
import { solveTask } from '../../src/search/solve.js';
import { CHOICE_KINDS, choiceModel } from '../support/choice-models.js';
import { simd } from '../support/solving.js';

const exact = await openExactSolver('glpk');
const SEEDS = 8;
const FOLLOWED = 25;
/** A search that has done this much work has every stage of cuts, every heuristic and strong branching due. */
const LATE = 2e8;

/** The best point of every choice of integers and terms that has one, best first. */
async function allSolutions(model) {
  const { integer, cost, disjunctions } = model;
  const found = [];
  async function visit(lower, upper, terms) {
    const j = lower.findIndex((side, k) => integer[k] && side < upper[k]);
    const d = terms.length;
    const program = { lower, upper, cost, rows: rowsWithTerms(model, terms), cones: [] };
    const { x } = await exact.solveContinuous(program, { deadline: Infinity });
    if (!x || (found.length > FOLLOWED && valueAt(model, x) >= found[FOLLOWED].value)) return;
    if (j >= 0) {
      for (let at = lower[j]; at <= upper[j]; at++) await visit(lower.with(j, at), upper.with(j, at), terms);
    } else if (d < disjunctions.count) {
      for (let t = disjunctions.termStart[d]; t < disjunctions.termStart[d + 1]; t++)
        await visit(lower, upper, [...terms, t]);
    } else {
      found.push({ x, terms, value: valueAt(model, x) });
      found.sort((a, b) => a.value - b.value);
    }
  }
  await visit(model.lower, model.upper, []);
  return found.slice(0, FOLLOWED + 1);
}

/** Searches for all that is better than `worst`, and returns the points that it has met. */
async function searchBelow(model, worst, { late, ...options }) {
  const met = [];
  const evaluate = (x) => {
    if (!meets(model, x, 1e-6)) return Infinity;
    met.push(x.slice());
    return worst.value;
  };
  const goal = new Incumbent(evaluate, { gap: 0, absoluteGap: 1e-4 });
  goal.offer(worst.x, '');
  const run = new Run(
    { firstOrder: simd, exact },
    { ...options, disable: ['neighbourhoods', ...options.disable] },
    1e-6,
  );
  const core = new Core(model, goal, run);
  if (late) core.calls.addWork(LATE);
  const portfolio = new Portfolio(core, { model, goal, run, effort: Infinity, solve: solveTask });
  portfolio.wantsRestart = () => false;
  while (!portfolio.finished) await portfolio.advance();
  const outcome = {
    met,
    bound: portfolio.bound,
    cuts: late ? core.calls.cutsMade() : 0,
    nogoods: core.calls.conflicts(),
  };
  portfolio.close();
  return outcome;
}

describe.each(Object.keys(CHOICE_KINDS))('the best solutions of %s', async (kind) => {
  const known = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const model = minimisationOf(problemFromJson(choiceModel(kind, seed)));
    known.push({ seed, model, solutions: await allSolutions(model) });
  }

  test.each([
    ['as it begins', { disable: [] }],
    ['with cuts and heuristics due', { late: true, disable: [] }],
    ['with no nogoods', { late: true, disable: ['learning'] }],
    ['in first-order waves', { late: true, device: 'cpu', disable: [] }],
    ["on the exact engine's simplex", { device: 'exact', disable: ['tableau', 'firstOrder'] }],
  ])('all survive the search %s', async (_, options) => {
    const totals = { followed: 0, cuts: 0, nogoods: 0 };
    for (const { seed, model, solutions } of known.filter((each) => each.solutions.length > 1)) {
      const worst = solutions.at(-1);
      const { met, bound, cuts, nogoods } = await searchBelow(model, worst, options);
      const better = solutions.filter(({ value }) => value < worst.value - 1e-3);
      const isMet = ({ x, terms, value }) =>
        met.some(
          (point) =>
            valueAt(model, point) <= value + 1e-3 &&
            x.every((at, j) => !model.integer[j] || at === point[j]) &&
            terms.every((term) => termViolation(model.disjunctions, term, point) <= 1e-6),
        );
      expect(
        better.filter((each) => !isMet(each)),
        `seed ${seed}`,
      ).toEqual([]);
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(solutions[0].value + 1e-9);
      totals.followed += better.length;
      totals.cuts += cuts;
      totals.nogoods += nogoods;
    }
    expect(totals.followed).toBeGreaterThan(15 * SEEDS);
    expect(totals.nogoods > 100).toBe(!options.disable.includes('learning'));
    expect(totals.cuts > 20 || !options.late || kind === 'machine').toBe(true);
  });
});
