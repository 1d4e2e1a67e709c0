import type { Row } from '../families/draft.js';
import { type Affine, Dictionary } from './dictionary.js';
import { boundsAsRow, type TinyModel } from './model.js';
import { exactly, exceeds, floor, plus, product, type Rational, wholeMultiples } from './rational.js';

/** What a model's doubles mean when they are read as exact fractions, with no tolerance. */
export type Truth = { status: 'infeasible' | 'unbounded' } | { status: 'optimal'; value: Rational; point: Rational[] };

/** Goes through every choice of terms and whole values that an exact LP does not rule out. */
export function enumerate({ sense, variables, objective, constraints, disjunctions }: TinyModel): Truth {
  const sidesOf = ({ coefficients, lower, upper }: Row): Affine[] => {
    const row = variables.map(({ name }) => coefficients[name] ?? 0);
    const above = lower === undefined ? [] : [[...row, -lower]];
    const below = upper === undefined ? [] : [[...row.map((a) => -a), upper]];
    return [...above, ...below].map((side) => wholeMultiples(side).wholes);
  };
  const sign = sense === 'minimize' ? 1 : -1;
  const cost = wholeMultiples(variables.map(({ name }) => sign * (objective.coefficients[name] ?? 0)));
  const choices = disjunctions.map(({ terms }) => terms.map((term) => term.flatMap(sidesOf)));
  let best: Dictionary | undefined;

  function visit(lp: Dictionary | undefined, depth: number): void {
    if (!lp || (best && (!best.value || (lp.value && !exceeds(best.value, lp.value))))) return;
    if (depth < choices.length) return choices[depth].forEach((term) => visit(lp.with(term), depth + 1));
    const split = variables.findIndex(({ integer }, j) => integer && lp.at(j).top % lp.at(j).bottom !== 0n);
    if (split < 0) return void (best = lp);
    const unit = (entry: bigint): bigint[] => variables.map((_, j) => (j === split ? entry : 0n));
    const below = floor(lp.at(split));
    visit(lp.with([[...unit(-1n), below]]), depth);
    visit(lp.with([[...unit(1n), -below - 1n]]), depth);
  }

  visit(Dictionary.minimising(cost.wholes).with([...variables.map(boundsAsRow), ...constraints].flatMap(sidesOf)), 0);
  if (!best) return { status: 'infeasible' };
  if (!best.value) return { status: 'unbounded' };
  const value = plus(product(best.value, { top: BigInt(sign), bottom: cost.factor }), exactly(objective.constant ?? 0));
  return { status: 'optimal', value, point: variables.map((_, j) => best!.at(j)) };
}
