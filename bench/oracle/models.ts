// Seeded models that are tiny but numerically awkward.
import { after, atLeast, atMost, type Coefficients, equal, type Row, sumOf } from '../families/draft.js';
import { Random, times, total } from '../families/random.js';
import type { TinyModel, Variable } from './model.js';

const UNIX_SECONDS: number = 1.7e9;
const UNIX_MILLISECONDS: number = 1.7e12;

function pick<T>(random: Random, choices: readonly T[]): T {
  return choices[random.integer(0, choices.length - 1)];
}

function mapValues(coefficients: Coefficients, change: (value: number, name: string) => number): Coefficients {
  return Object.fromEntries(Object.entries(coefficients).map(([name, value]) => [name, change(value, name)]));
}

function mapSides<T extends Omit<Row, 'coefficients'>>(item: T, change: (side: number) => number): T {
  const { lower, upper } = item;
  return {
    ...item,
    ...(lower === undefined ? {} : { lower: change(lower) }),
    ...(upper === undefined ? {} : { upper: change(upper) }),
  };
}

/** Small numbers throughout. `open` is the chance that a continuous variable lacks a bound. */
function plain(random: Random, open: number, size: () => number = () => random.integer(1, 9)): TinyModel {
  const wholeShare = pick(random, [0, 0.4, 0.4, 1]);
  const variables = times(random.integer(2, 4), (j): Variable => {
    const [name, lower, upper] = [`x${j}`, -random.integer(0, 6), random.integer(1, 9)];
    if (random.unit() < wholeShare) return { name, lower, upper, integer: true };
    return { name, ...(random.unit() < open ? {} : { lower }), ...(random.unit() < open ? {} : { upper }) };
  });
  const some = (count: number, value: () => number): Coefficients => {
    const chosen = random.permutation(variables.length).slice(0, count);
    return Object.fromEntries(chosen.map((j) => [`x${j}`, pick(random, [-1, 1]) * value()]));
  };
  const row = (): Row => {
    const coefficients = some(random.integer(1, 3), size);
    // Rows pass near a point of the box, so most models are feasible and some only just not.
    const side = total(Object.values(coefficients).map((a) => a * random.integer(-1, 3))) + pick(random, [0, 0, 0.2]);
    const [lower, upper] = [side, side + pick(random, [0, 1, 7])];
    return { coefficients, ...pick(random, [{ lower }, { upper }, { lower }, { upper }, { lower, upper }]) };
  };
  return {
    version: 1,
    sense: pick(random, ['minimize', 'maximize']),
    variables,
    objective: { coefficients: some(random.integer(1, 4), () => random.integer(1, 9)) },
    constraints: times(random.integer(0, 2), row),
    disjunctions: times(random.integer(0, 3), () => ({
      terms: times(random.integer(2, 3), () => times(random.integer(1, 2), row)),
    })),
  };
}

/** The model over `scale·x + shift`, rounded as a user's program would round it. Integers are only shifted. */
function moved(random: Random, model: TinyModel, shifts: readonly number[], scale: () => number): TinyModel {
  const moves = Object.fromEntries(
    model.variables.map(({ name, integer }) => {
      const shift = pick(random, shifts);
      return [name, { shift: shift && shift + random.integer(0, 999), scale: integer ? 1 : scale() }];
    }),
  );
  const rescaled = (coefficients: Coefficients): Coefficients => mapValues(coefficients, (a, j) => a / moves[j].scale);
  const offset = (coefficients: Coefficients): number =>
    total(Object.entries(rescaled(coefficients)).map(([name, a]) => a * moves[name].shift));
  const moveRow = (row: Row): Row => ({
    ...mapSides(row, (side) => side + offset(row.coefficients)),
    coefficients: rescaled(row.coefficients),
  });
  const { coefficients, constant = 0 } = model.objective;
  return {
    ...model,
    variables: model.variables.map((x) => mapSides(x, (side) => side * moves[x.name].scale + moves[x.name].shift)),
    // Without the constant, a relative gap covers every point of a far model.
    objective: {
      coefficients: rescaled(coefficients),
      constant: constant - (random.unit() < 0.85 ? offset(coefficients) : 0),
    },
    constraints: model.constraints.map(moveRow),
    disjunctions: model.disjunctions.map(({ terms }) => ({ terms: terms.map((term) => term.map(moveRow)) })),
  };
}

/** Jobs on one machine, in a window that may be just too short, and perhaps around a barred period. */
function schedule(random: Random, origin: number): TinyModel {
  const integer = random.unit() < 0.4;
  const unit = pick(random, [1, 1, 60, 100]);
  const lengths = times(random.integer(2, 3), () => unit * random.integer(1, 12));
  const window = total(lengths) + pick(random, [-2, -1, 0, 1, 5 * unit, 20 * unit]);
  const starts = lengths.map((length, j): Variable => {
    const release = pick(random, [0, 0, unit * random.integer(0, 4)]);
    return { name: `start${j}`, lower: release, upper: window - length, integer };
  });
  const names = starts.map(({ name }) => name);
  const disjunctions = names.flatMap((name, j) =>
    names.slice(0, j).map((other, k) => ({
      terms: [[after(name, other, lengths[k])], [after(other, name, lengths[j])]],
    })),
  );
  if (random.unit() < 0.4) {
    const from = random.integer(0, window);
    const to = from + unit * random.integer(1, 3);
    disjunctions.push({ terms: [[atMost({ start0: 1 }, from - lengths[0])], [atLeast({ start0: 1 }, to)]] });
  }
  const weights = Object.fromEntries(names.map((name) => [name, random.integer(1, 5)]));
  const model: TinyModel = {
    version: 1,
    sense: 'minimize',
    variables: [...starts, { name: 'end', lower: 0, ...(random.unit() < 0.5 ? { upper: window } : {}) }],
    objective: { coefficients: random.unit() < 0.5 ? { end: 1 } : weights },
    constraints: names.map((name, j) => after('end', name, lengths[j])),
    disjunctions,
  };
  return moved(random, model, [origin], () => 1);
}

/** The same choices made by binaries, through big-M rows or indicators, and with the spare parts that presolve removes. */
function switched(random: Random, bigM: readonly number[]): TinyModel {
  const model = plain(random, 0.1);
  const { variables, constraints, objective } = model;
  const some = (): string => pick(random, variables).name;
  const add = (range: Omit<Variable, 'name'>): string => {
    variables.push({ name: `x${variables.length}`, ...range });
    return variables.at(-1)!.name;
  };
  for (const row of constraints.splice(0)) {
    const factor = pick(random, [0, 0, 2, -4, 0.5]);
    const coefficients = mapValues(row.coefficients, (a) => factor * a);
    if (factor) constraints.push(atMost(coefficients, Math.abs(factor) * random.integer(0, 20)));
    if (random.unit() < 0.6 || row.upper === undefined) constraints.push(row);
    else constraints.push(equal({ ...row.coefficients, [add({ lower: 0 })]: 1 }, row.upper));
  }
  if (random.unit() < 0.5) {
    const [other, twin] = [some(), add({ lower: -20, upper: random.integer(2, 20), integer: random.unit() < 0.4 })];
    constraints.push(
      equal({ [twin]: pick(random, [1, 1, 2]), [other]: pick(random, [-1, 2, -3]) }, random.integer(0, 3)),
    );
    objective.coefficients[twin] = random.integer(-3, 3);
  }
  for (const { terms } of model.disjunctions.splice(0)) {
    const [size, indicates, isShared] = [
      pick(random, bigM),
      random.unit() < 0.3,
      terms.length === 2 && random.unit() < 0.5,
    ];
    const names = times(isShared ? 1 : terms.length, () => add({ lower: 0, upper: 1, integer: true }));
    if (!isShared) constraints.push(pick(random, [equal, atLeast])(sumOf(names), 1));
    if (random.unit() < 0.3) objective.coefficients[names[0]] = random.integer(-9, 9);
    terms.forEach((term, k) => {
      const [name, on] = isShared ? [names[0], k] : [names[k], 1];
      if (indicates) return void model.disjunctions.push({ terms: [[equal({ [name]: 1 }, 1 - on)], term] });
      const slope = on ? size : -size;
      for (const { coefficients, lower, upper } of term) {
        if (lower !== undefined) constraints.push(atLeast({ ...coefficients, [name]: -slope }, lower - on * size));
        if (upper !== undefined) constraints.push(atMost({ ...coefficients, [name]: slope }, upper + on * size));
      }
    });
  }
  return model;
}

const SHIFTS: readonly number[] = [0, 0, 1e4, 1e6, -1e8, 4e8, UNIX_SECONDS, UNIX_MILLISECONDS];

function decimalScale(random: Random): () => number {
  return () => Number(`1e${random.integer(-6, 9)}`);
}

function tinyObjective(random: Random): TinyModel {
  const model = plain(random, 0);
  const size = Number(`1e-${random.integer(5, 12)}`);
  return { ...model, objective: { coefficients: mapValues(model.objective.coefficients, (c) => c * size) } };
}

export const KINDS = {
  plain: (random) => plain(random, 0.2),
  shifted: (random) => moved(random, plain(random, 0.15), SHIFTS, () => 1),
  rescaled: (random) => moved(random, plain(random, 0), [0], decimalScale(random)),
  shiftedAndRescaled: (random) => moved(random, plain(random, 0), SHIFTS, decimalScale(random)),
  // Powers of two keep parallel rows parallel. Otherwise the last bit of a coefficient decides what is unbounded.
  openAndRescaled: (random) => moved(random, plain(random, 0.5), [0, 0, 1e8], () => 2 ** random.integer(-20, 30)),
  wide: (random) => plain(random, 0.3, () => random.integer(1, 9) * pick(random, [1, 1, 1, 1e3, 1e6, 1e9])),
  tinyObjective,
  seconds: (random) => schedule(random, UNIX_SECONDS),
  milliseconds: (random) => schedule(random, UNIX_MILLISECONDS),
  switched: (random) => switched(random, [30, 200, 1e4]),
  hugeSwitches: (random) => switched(random, [1e6, 1e7, 1e9]),
  switchedAndMoved: (random) => moved(random, switched(random, [200, 1e4]), SHIFTS, () => 2 ** random.integer(-8, 12)),
} satisfies Record<string, (random: Random) => TinyModel>;

export type Kind = keyof typeof KINDS;

/** The model is named after the three values that make it again. */
export function tinyModel(kind: Kind, seed: number, index: number): TinyModel {
  const stream = Math.imul(seed, 0x9e3779b1) + Math.imul(index, 0x85ebca6b) + Object.keys(KINDS).indexOf(kind);
  return { name: `${kind}-${seed}-${index}`, ...KINDS[kind](new Random(stream)) };
}
