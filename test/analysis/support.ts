import { solveAndAnalyse } from '../../src/analysis/index.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { openExactSolver } from '../../src/exact/node.js';
import { dice, times } from '../exact/support.js';

export const engines = { firstOrder: undefined, exact: await openExactSolver('glpk') };

export const solve = (model, options = {}) =>
  solveAndAnalyse(problemFromJson({ version: 1, ...model }), engines, { gap: 0, ...options });

export const atLeast = (coefficients, lower, name?) => ({ name, coefficients, lower });
export const atMost = (coefficients, upper, name?) => ({ name, coefficients, upper });

/** Four boxed variables with a few rows and disjunctions; about half of these models are infeasible. */
export function randomModel(seed, { integers = true } = {}) {
  const roll = dice(seed);
  const names = ['a', 'b', 'c', 'd'];
  const coefficients = () => Object.fromEntries(times(2, () => [names[roll(0, 3)], roll(1, 4) * (-1) ** roll(0, 1)]));
  const condition = () => (roll(0, 1) ? atLeast : atMost)(coefficients(), roll(-50, 50) / 7);
  return {
    sense: seed % 2 ? 'maximize' : 'minimize',
    variables: names.map((name) => ({ name, lower: roll(-5, 0), upper: roll(1, 5), integer: integers && !roll(0, 3) })),
    objective: { coefficients: Object.fromEntries(names.map((name) => [name, roll(-90, 90) / 11])), constant: 3 },
    constraints: times(roll(1, 4), condition),
    disjunctions: times(roll(1, 3), () => ({ terms: times(roll(2, 3), () => times(roll(1, 2), condition)) })),
  };
}

/** The model with these terms as plain rows after its own. */
export const withTerms = (model, terms) => ({
  ...model,
  constraints: [...model.constraints, ...terms.flatMap((term, d) => model.disjunctions[d].terms[term])],
  disjunctions: [],
});
