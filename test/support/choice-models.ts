// Seeded models with a few thousand ways to choose their terms and integers, made so that each technique has work to do.
import { after, atLeast, atMost, between, equal, weighted } from '../../bench/families/draft.js';
import { Random, times, total } from '../../bench/families/random.js';

const binary = (name) => ({ name, lower: 0, upper: 1, integer: true });

function minimising(variables, coefficients, constraints, disjunctions = []) {
  return { version: 1, sense: 'minimize', variables, objective: { coefficients }, constraints, disjunctions };
}

/** Knapsack rows over binaries and small integers, with some pairs that exclude each other. */
function knapsacks(random) {
  const names = times(10, (j) => `x${j}`);
  const variables = names.map((name, j) => ({ ...binary(name), ...(j < 2 && { lower: -1, upper: 2 }) }));
  const rows = times(3, () => {
    const weights = names.map(() => random.integer(-5, 40) + random.integer(0, 1) / 2);
    return atMost(weighted(names, weights), Math.round(total(weights) / 2));
  });
  const pairs = times(3, (k) => atMost({ [names[2 + k]]: 1, [names[random.integer(5, 9)]]: 1 }, 1));
  const costs = names.map(() => -random.integer(5, 60));
  return minimising(variables, weighted(names, costs), [...rows, ...pairs]);
}

/** Lots with a fee in each period that makes any, switched by big-M rows. */
function lots(random) {
  const periods = times(8, (t) => ({ make: `make${t}`, stock: `stock${t}`, on: `on${t}` }));
  const variables = periods.flatMap(({ make, stock, on }) => [
    { name: make, lower: 0 },
    { name: stock, lower: 0 },
    binary(on),
  ]);
  const constraints = periods.flatMap(({ make, stock, on }, t) => [
    equal({ [make]: 1, [stock]: -1, ...(t > 0 && { [periods[t - 1].stock]: 1 }) }, random.integer(4, 40) / 2),
    atMost({ [make]: 1, [on]: -random.integer(30, 90) }, 0),
  ]);
  const costs = variables.map(({ integer }) => (integer ? random.integer(20, 90) : random.integer(1, 4)));
  const names = variables.map(({ name }) => name);
  return minimising(variables, weighted(names, costs), constraints);
}

/** Units that are off, or run at a fee in one of two ranges, and share demands. */
function units(random) {
  const [names, fees] = ['x', 'fee'].map((stem) => times(7, (j) => `${stem}${j}`));
  const disjunctions = names.map((name, j) => {
    const on = (from, to) => [
      between({ [name]: 1 }, from, to),
      atLeast({ [fees[j]]: 1 }, random.integer(from, 8 * to)),
    ];
    const off = [atMost({ [name]: 1 }, 0)];
    return { terms: j < 2 ? [off, on(1, 4), on(5, 12)] : [off, on(random.integer(1, 4), random.integer(6, 12))] };
  });
  const shares = () => names.map(() => random.integer(0, 4) / 2);
  const demands = times(3, () => atLeast(weighted(names, shares()), random.integer(10, 25)));
  const variables = [
    ...names.map((name) => ({ name, lower: 0, upper: 12 })),
    ...fees.map((name) => ({ name, lower: 0 })),
  ];
  const costs = { ...weighted(names, shares()), ...Object.fromEntries(fees.map((name) => [name, 1])) };
  return minimising(variables, costs, demands, disjunctions);
}

/** Five tasks on one machine, with release times and tails. */
function machine(random) {
  const names = times(5, (j) => `start${j}`);
  const part = random.integer(0, 1) / 4;
  const lengths = names.map(() => random.integer(2, 9) + part);
  const disjunctions = names.flatMap((name, j) =>
    names
      .slice(0, j)
      .map((other, k) => ({ terms: [[after(name, other, lengths[k])], [after(other, name, lengths[j])]] })),
  );
  const variables = [
    ...names.map((name) => ({ name, lower: random.integer(0, 12), upper: 60 })),
    { name: 'end', lower: 0 },
  ];
  const tails = names.map((name, j) => after('end', name, lengths[j] + random.integer(0, 12)));
  const costs = random.integer(0, 1)
    ? weighted(
        names,
        times(5, () => random.integer(0, 3)),
      )
    : {};
  return minimising(variables, { end: 1, ...costs }, tails, disjunctions);
}

/** Goods that share lanes, each with a tariff in pieces that may or may not meet. */
function tariffs(random) {
  const [loads, charges] = ['load', 'charge'].map((stem) => times(5, (lane) => `${stem}${lane}`));
  const goods = times(4, (good) => ({
    amount: random.integer(3, 14),
    routes: times(3, (k) => ({ name: `good${good}_${k}`, lane: (good + k) % 5 })),
  }));
  const disjunctions = loads.map((load, lane) => {
    let [from, height, rate] = [0, 0, random.integer(6, 12)];
    const pieces = [0, random.integer(4, 9), random.integer(12, 20), 45].map((to) => {
      height += to > 0 ? random.integer(0, 1) * random.integer(1, 20) : 0;
      const piece = [
        between({ [load]: 1 }, from, to),
        equal({ [charges[lane]]: 1, [load]: -rate }, height - rate * from),
      ];
      [from, height, rate] = [to, height + rate * (to - from), rate / 2];
      return piece;
    });
    return { terms: pieces };
  });
  const routes = goods.flatMap((good) => good.routes);
  const namesOf = (some) => some.map(({ name }) => name);
  const sum = (names) => Object.fromEntries(names.map((name) => [name, 1]));
  const constraints = [
    ...goods.map((good) => equal(sum(namesOf(good.routes)), good.amount)),
    ...loads.map((load, at) => equal({ ...sum(namesOf(routes.filter(({ lane }) => lane === at))), [load]: -1 }, 0)),
  ];
  const variables = [...loads, ...charges, ...namesOf(routes)].map((name) => ({ name, lower: 0, upper: 500 }));
  const handling = weighted(
    namesOf(routes),
    routes.map(() => random.integer(0, 8) / 4),
  );
  return minimising(variables, { ...sum(charges), ...handling }, constraints, disjunctions);
}

export const CHOICE_KINDS = { knapsacks, lots, units, machine, tariffs };

export function choiceModel(kind, seed) {
  return { name: `${kind}-${seed}`, ...CHOICE_KINDS[kind](new Random(seed)) };
}

/** Two models side by side, with nothing in common. */
export function sideBySide(first, second) {
  const rename = (coefficients) => Object.fromEntries(Object.entries(coefficients).map(([name, a]) => [`${name}'`, a]));
  const row = (each) => ({ ...each, coefficients: rename(each.coefficients) });
  return {
    name: `${first.name} and ${second.name}`,
    ...minimising(
      [...first.variables, ...second.variables.map((each) => ({ ...each, name: `${each.name}'` }))],
      { ...first.objective.coefficients, ...rename(second.objective.coefficients) },
      [...first.constraints, ...second.constraints.map(row)],
      [
        ...first.disjunctions,
        ...second.disjunctions.map(({ terms }) => ({ terms: terms.map((term) => term.map(row)) })),
      ],
    ),
  };
}
