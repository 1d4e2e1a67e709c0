// Seeded disjunctive models that are small enough to solve by trying every choice of terms.
import { Random } from '../../bench/families/random.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { openExactSolver } from '../../src/exact/node.js';

const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const pick = (random, choices) => choices[random.integer(0, choices.length - 1)];

function scaled({ coefficients, lower, upper }, factor) {
  const entries = Object.entries(coefficients).map(([name, value]) => [name, value * factor]);
  return {
    coefficients: Object.fromEntries(entries),
    lower: lower === undefined ? null : lower * factor,
    upper: upper === undefined ? null : upper * factor,
  };
}

/** Free, one-sided, boxed and integer variables; equations, ranges and inequalities scaled from 1e-3 to 1e3. */
export function mixedModel(seed) {
  const random = new Random(seed);
  const boxed = random.integer(0, 2) === 0;
  const variables = times(random.integer(2, 6), (j) => {
    const kind = boxed
      ? pick(random, ['box', 'box', 'integer'])
      : pick(random, ['free', 'lower', 'upper', 'box', 'box', 'integer']);
    const lower = kind === 'free' || kind === 'upper' ? null : random.integer(-6, 0);
    const upper = kind === 'free' || kind === 'lower' ? null : random.integer(1, 8);
    return { name: `x${j}`, lower, upper, integer: kind === 'integer' };
  });
  const number = (size) => (seed % 2 ? random.integer(-size, size) : random.real(-size, size));
  const row = (slack) => {
    const names = times(random.integer(1, 3), () => pick(random, variables).name);
    const coefficients = Object.fromEntries(names.map((name) => [name, number(3) || 1]));
    const side = number(4);
    const sides = [{ lower: side - slack }, { upper: side + slack }, { lower: side - slack, upper: side + slack + 2 }];
    if (slack === 0) sides.push({ lower: side, upper: side });
    return scaled({ coefficients, ...pick(random, sides) }, 10 ** random.integer(-3, 3));
  };
  return {
    version: 1,
    sense: pick(random, ['minimize', 'maximize']),
    variables,
    objective: {
      coefficients: Object.fromEntries(variables.map(({ name }) => [name, number(4)])),
      constant: number(9),
    },
    constraints: times(random.integer(0, 4), () => row(4)),
    disjunctions: times(random.integer(1, 4), () => ({
      terms: times(random.integer(2, 3), () => times(random.integer(1, 3), () => row(0))),
    })),
  };
}

/** Precedences and other rows that push variables one way, as conflict learning takes them. */
export function precedenceModel(seed) {
  const random = new Random(seed);
  const whole = seed % 2 === 0;
  const number = (least, most) => (whole ? random.integer(least, most) : random.real(least, most));
  const tasks = times(random.integer(3, 5), (j) => ({ name: `s${j}`, length: number(1, 9) }));
  const after = (a, b, gap = a.length) => ({ coefficients: { [b.name]: 1, [a.name]: -1 }, lower: gap });
  const pairs = tasks.flatMap((a, k) => tasks.slice(k + 1).map((b) => [a, b])).filter(() => random.integer(0, 5) > 0);
  const disjunctions = pairs.slice(0, 8).map(([a, b], k) => {
    const terms = [[after(a, b, a.length + number(0, 1))], [after(b, a)]];
    if (k < 2 && random.integer(0, 2) === 0)
      terms.push([{ coefficients: { end: 2, [a.name]: -1, [b.name]: -0.5 }, lower: number(10, 40) }]);
    return { terms };
  });
  const costs = random.integer(0, 1) ? tasks.map(({ name }) => [name, random.integer(0, 3)]) : [];
  const variables = tasks.map(({ name }) => ({
    name,
    lower: number(0, 6),
    upper: seed % 5 ? number(8, 30) : null,
    integer: random.integer(0, 5) === 0,
  }));
  return {
    version: 1,
    variables: [...variables, { name: 'end', lower: seed % 3 ? 0 : null }],
    objective: { coefficients: Object.fromEntries([['end', 1], ...costs]) },
    constraints: tasks.map((task) => after(task, { name: 'end' })),
    disjunctions,
  };
}

/** The model once for each choice of terms, with no disjunctions left. */
export function* choices(model, from = 0, chosen = []) {
  if (from === model.disjunctions.length)
    yield { ...model, constraints: [...model.constraints, ...chosen], disjunctions: [] };
  else for (const term of model.disjunctions[from].terms) yield* choices(model, from + 1, [...chosen, ...term]);
}

/** The least value of a program below `best`, by plain branching on its integers; −Infinity if it is unbounded. */
async function branchAndBound(exact, program, integer, best) {
  const { status, x } = await exact.solveContinuous(program, { deadline: Infinity });
  if (status === 'infeasible') return best;
  if (status !== 'optimal' && status !== 'unbounded') throw new Error(`The enumeration met ${status}`);
  const value = status === 'optimal' ? x.reduce((sum, xj, j) => sum + program.cost[j] * xj, 0) : -Infinity;
  const j = x.findIndex((xj, k) => integer[k] && Math.abs(xj - Math.round(xj)) > 1e-9);
  if (j < 0 || value >= best) return Math.min(value, best);
  const below = { ...program, upper: program.upper.with(j, Math.floor(x[j])) };
  const above = { ...program, lower: program.lower.with(j, Math.ceil(x[j])) };
  return branchAndBound(exact, above, integer, await branchAndBound(exact, below, integer, best));
}

/** The optimum by enumeration, with the exact engine's LPs alone: ±Infinity if the model is infeasible or unbounded. */
export async function enumerate(model, engine = 'glpk') {
  const exact = await openExactSolver(engine);
  const sign = model.sense === 'maximize' ? -1 : 1;
  let best = Infinity;
  for (const choice of choices(model)) {
    const { lower, upper, cost, constraints, integer, cones } = problemFromJson(choice);
    const program = { lower, upper, cost: cost.map((c) => sign * c), rows: constraints, cones };
    best = await branchAndBound(exact, program, integer, best);
  }
  return sign * best + (model.objective?.constant ?? 0);
}

/** Units that are off or run in one of two ranges at a fixed cost, tied by balances and ramps: what cuts work on. */
export function onOffModel(seed) {
  const random = new Random(seed);
  const number = (least, most) => (seed % 2 ? random.integer(least, most) : random.real(least, most));
  const bound = (name, lower, upper) => ({ coefficients: { [name]: 1 }, lower, upper });
  const units = times(random.integer(3, 6), (j) => ({
    x: `x${j}`,
    fee: `fee${j}`,
    least: number(0, 4),
    most: number(6, 14),
  }));
  const variables = units.flatMap(({ x, fee, most }) => [
    { name: x, lower: random.integer(0, 4) ? 0 : -2, upper: most, integer: random.integer(0, 5) === 0 },
    { name: fee, lower: 0, upper: random.integer(0, 4) ? 60 : null },
  ]);
  variables.push(
    { name: 'stock', lower: 0, upper: random.integer(0, 1) ? 9 : null },
    { name: 'n', lower: -1, upper: 3, integer: true },
  );
  const disjunctions = units.map(({ x, fee, least, most }, j) => {
    const on = (from, to, cost) => [bound(x, from, to), bound(fee, cost, random.integer(0, 2) ? cost : null)];
    const off = [bound(x, 0, 0), bound(fee, 0, 0)];
    return {
      terms:
        j < 2 ? [off, on(least, 5, number(3, 20)), on(5, most, number(20, 40))] : [off, on(least, most, number(3, 40))],
    };
  });
  const some = () =>
    Object.fromEntries(units.filter(() => random.integer(0, 2)).map(({ x }) => [x, pick(random, [1, 1, 2, 0.7])]));
  const demand = number(5, 20);
  const constraints = [
    { coefficients: { ...some(), stock: -1 }, lower: demand, upper: demand },
    { coefficients: { ...some(), stock: 1, n: number(2, 5) }, lower: number(5, 25) },
    { coefficients: { [units[0].x]: 1, [units[2].x]: -1 }, lower: -number(2, 6), upper: number(2, 6) },
    { coefficients: { stock: 1, n: -number(2, 5) }, upper: number(3, 6) },
  ].map((row) => scaled(row, 10 ** random.integer(-2, 2)));
  const costs = variables.map(({ name }) => [
    name,
    name.startsWith('fee') ? 1 : name === 'n' ? number(5, 20) : number(0, 3),
  ]);
  return { version: 1, variables, objective: { coefficients: Object.fromEntries(costs) }, constraints, disjunctions };
}

/** The same model with each continuous variable measured in other units and from another origin. */
export function inOtherUnits(model, seed) {
  const random = new Random(seed);
  const units = new Map(
    model.variables.map(({ name, integer }) => {
      const scale = integer ? 1 : 2 ** random.integer(-6, 20);
      return [name, { scale, origin: scale * pick(random, [0, 0, 64, -1024]) }];
    }),
  );
  const moved = (value, by) => (value === null || value === undefined ? null : value + by);
  const rewrite = (coefficients) => {
    const entries = Object.entries(coefficients).map(([name, value]) => [name, value / units.get(name).scale]);
    return [
      Object.fromEntries(entries),
      entries.reduce((sum, [name, value]) => sum + value * units.get(name).origin, 0),
    ];
  };
  const row = ({ coefficients: own, lower, upper }) => {
    const [coefficients, shift] = rewrite(own);
    return { coefficients, lower: moved(lower, shift), upper: moved(upper, shift) };
  };
  const [coefficients, shift] = rewrite(model.objective.coefficients);
  return {
    ...model,
    variables: model.variables.map(({ name, lower, upper, integer }) => {
      const { scale, origin } = units.get(name);
      return {
        name,
        integer,
        lower: moved(lower && lower * scale, origin),
        upper: moved(upper && upper * scale, origin),
      };
    }),
    objective: { coefficients, constant: (model.objective.constant ?? 0) - shift },
    constraints: model.constraints.map(row),
    disjunctions: model.disjunctions.map(({ terms }) => ({ terms: terms.map((term) => term.map(row)) })),
  };
}
