// Seeded models with cones, and their optima by enumeration: each choice of terms is a convex program for the exact engine.
import { problemFromJson } from '../../../src/djc/json/read.js';
import { NO_LIMIT, SOLVERS, dice, dot, times } from '../../exact/support.js';

export const TYPES = [
  'quadratic',
  'rotatedQuadratic',
  'exponential',
  'dualExponential',
  'power',
  'dualPower',
  'geometricMean',
  'dualGeometricMean',
];

function drawing(seed) {
  const roll = dice(seed);
  return {
    roll,
    real: (low, high) => roll(1000 * low, 1000 * high) / 1000,
    pick: (all) => all[roll(0, all.length - 1)],
  };
}

const sum = (names, values, constant = 0) => ({
  coefficients: Object.fromEntries(names.map((name, j) => [name, values[j]]).filter(([, value]) => value !== 0)),
  constant,
});
const of = (name, factor = 1, constant = 0) => sum([name], [factor], constant);
const just = (constant) => sum([], [], constant);
const row = ({ coefficients }, lower, upper) => ({ coefficients, lower, upper });
const equal = (name, value) => row(of(name), value, value);

/** The entries of a point well inside a cone. */
function inside(type, { roll, real }) {
  if (type.endsWith('xponential'))
    return type === 'exponential' ? [real(3, 5), 1, real(-1, 0.5)] : [real(2, 4), real(0, 1), -1];
  const left = type === 'quadratic' ? 1 : type === 'rotatedQuadratic' ? 2 : roll(2, 3);
  const values = [
    ...times(left, () => real(2, 4)),
    ...times(type.endsWith('Mean') ? 1 : roll(1, 3), () => real(-1, 1)),
  ];
  return Object.assign(values, type.endsWith('ower') && { weights: times(left, () => roll(1, 4)) });
}

/** The nearest point to a target, less a small gain, within terms that hold cones of one type and a few of others. */
export function conesInTerms(seed, type, isFree) {
  const draw = drawing(seed);
  const { roll, real, pick } = draw;
  const names = times(roll(2, 3), (j) => `x${j}`);
  const somewhere = () => names.map(() => real(-4, 4));
  const coneAround = (point, own) => {
    const values = inside(own, draw);
    const rows = values.map((value) => {
      const a = names.map(() => (roll(0, 2) > 0 ? real(-2, 2) : 0));
      return sum(names, a, value - dot(a, point));
    });
    return { cone: { type: own, rows, weights: values.weights } };
  };
  const term = () => {
    const [point, a] = [somewhere(), somewhere()];
    const cones = times(pick([0, 1, 1, 1, 2]), (k) => coneAround(point, k === 0 ? type : pick(TYPES)));
    return cones.length > 0 && roll(0, 2) > 0
      ? cones
      : [...cones, row(sum(names, a), dot(a, point) - 0.5, dot(a, point) + 1)];
  };
  const gains = names.map(() => real(-0.3, 0.3));
  return {
    version: 1,
    variables: [{ name: 't' }, ...names.map((name) => (isFree ? { name } : { name, lower: -6, upper: 6 }))],
    objective: sum(['t', ...names], [1, ...gains], 3),
    cones: [{ type: 'quadratic', rows: [of('t'), ...names.map((name) => of(name, 1, real(-8, 8)))] }],
    disjunctions: times(roll(1, 3), () => ({ terms: times(roll(2, 3), term) })),
  };
}

/** A cone that holds t above a convex function of the expression x, for x from 0 to 10. */
function costCone(type, t, x, { real }) {
  const linear = (factor, constant = 0) => sum(Object.keys(x.coefficients), [factor], factor * x.constant + constant);
  const weights = [real(0.3, 0.7), 0.5];
  return {
    quadratic: { type, rows: [of(t), linear(1, real(-3, 1)), just(real(1, 3))] },
    rotatedQuadratic: { type, rows: [of(t), just(real(1, 3)), linear(1, real(-2, 2))] },
    exponential: { type, rows: [of(t), just(1), linear(real(0.2, 0.4))] },
    dualExponential: { type, rows: [of(t), linear(-real(0.2, 0.4)), just(-1)] },
    power: { type, weights, rows: [of(t), just(real(1, 3)), x] },
    dualPower: { type, weights, rows: [linear(1), just(real(1, 3)), of(t, -1)] },
    geometricMean: { type, rows: [linear(1), just(real(1, 3)), just(2), of(t, -1)] },
    dualGeometricMean: { type, rows: [of(t), linear(-1, 11), just(real(5, 9))] },
  }[type];
}

/** Says that x is at `off` when y is 0, and within a range when y is 1. With `modes` that range has a hole. */
function addSwitch(model, form, [x, y], off, [lower, upper], whenOn = [], whenOff = []) {
  model.variables.push({ name: y, lower: 0, upper: 1, integer: form === 'binary' || form === 'rows' });
  if (form === 'rows') {
    model.constraints.push(
      row(sum([x, y], [1, off - lower]), off, null),
      row(sum([x, y], [1, off - upper]), null, off),
    );
    return;
  }
  const on = (least, most) => [row(of(x), least, most), equal(y, 1), ...whenOn];
  const ons =
    form === 'modes' ? [on(lower, 0.7 * lower + 0.3 * upper), on((lower + upper) / 2, upper)] : [on(lower, upper)];
  const terms = [[equal(x, off), equal(y, 0), ...whenOff], ...ons];
  model.disjunctions.push({ terms: form === 'terms' ? terms : terms.toReversed() });
}

/** Units that meet a demand, each with a fixed charge and a convex cost. */
export function onOffUnits(seed, type) {
  const draw = drawing(seed);
  const { roll, real, pick } = draw;
  const model = { version: 1, variables: [], objective: just(20), constraints: [], disjunctions: [], cones: [] };
  const names = times(roll(2, 4), (j) => `x${j}`);
  names.forEach((x, j) => {
    const [t, y, form] = [`t${j}`, `y${j}`, pick(['terms', 'binary', 'rows', 'modes'])];
    const cone = costCone(type, t, of(x), draw);
    const isInTerm = form !== 'rows' && roll(0, 2) === 0;
    const range = [pick([0.5, 2, 3]), real(5, 10)];
    model.variables.push({ name: x, ...(roll(0, 1) && { lower: 0, upper: 10 }) }, { name: t });
    Object.assign(model.objective.coefficients, { [t]: real(0.5, 2), [y]: real(0, 4), [x]: real(-0.5, 1) });
    // The cost's slope may be infinite at 0, which no tangent reaches.
    const off = ['dualPower', 'geometricMean'].includes(type) && !isInTerm ? 0.25 : pick([0, 0, 1]);
    addSwitch(model, form, [x, y], off, range, isInTerm ? [{ cone }] : [], isInTerm ? [equal(t, 0)] : []);
    if (!isInTerm) model.cones.push(cone);
  });
  const yields = names.map(() => real(0.8, 1.2));
  model.constraints.push(row(sum(names, yields), real(3, 10), pick([null, 12])));
  return model;
}

/** Correlated assets, few of which may be held. Their risk is a `norm` or `square` in the objective, or has a `limit`. */
export function portfolio(seed, risk, assets = 6, correlation = 1) {
  const { roll, real, pick } = drawing(seed);
  const model = { version: 1, variables: [], objective: just(0), constraints: [], disjunctions: [], cones: [] };
  const names = times(assets, (j) => `x${j}`);
  const form = pick(['terms', 'binary', 'rows']);
  const [isShort, isCharged, isTracking, isFree] = times(4, () => roll(0, 2) === 0);
  const switched = names.slice(pick([0, 0, 1, 2]));
  for (const x of names) {
    const integer = !switched.includes(x) && roll(0, 3) === 0;
    model.variables.push(isFree && !integer ? { name: x } : { name: x, lower: isShort ? -1 : 0, upper: 1, integer });
  }
  for (const x of switched) {
    const range = [isShort ? pick([-0.4, 0.1]) : pick([0, 0.1, 0.2]), real(0.5, 1)];
    const own = x === 'x3' && roll(0, 3) === 0 ? 'modes' : form;
    if (isFree && (own === 'terms' || own === 'binary')) range[1] = null;
    addSwitch(model, own, [x, `held ${x}`], pick([0, 0, 0, isTracking ? 0.05 : 0]), range);
    if (isCharged) model.objective.coefficients[`held ${x}`] = real(-0.05, 0.2);
  }
  const [ones, returns] = [names.map(() => 1), names.map(() => real(0.5, 2))];
  const held = switched.map((x) => `held ${x}`);
  model.constraints.push(row(sum(names, ones), 1, 1), row(sum(held, ones), pick([null, null, 2]), roll(2, 3)));
  const scale = pick([0.03, 1, 1, 20]);
  const rows = times(assets + pick([-2, 0, 0, 0, 3]), (i) => {
    const loads = names.map((_, j) => scale * (correlation * real(-0.3, 0.8) + (i === j ? real(0.5, 2) : 0)));
    return sum(names, loads, isTracking ? scale * real(-0.4, 0.2) : 0);
  });
  if (risk === 'limit') {
    names.forEach((x, j) => (model.objective.coefficients[x] = -returns[j]));
    model.cones.push({ type: 'quadratic', rows: [just(scale * real(1.1, 1.8)), ...rows] });
    return model;
  }
  model.variables.push({ name: 'risk' });
  model.objective.coefficients.risk = 1 / scale;
  model.constraints.push(row(sum(names, returns), real(0.9, 1.4), null));
  model.cones.push(
    risk === 'norm'
      ? { type: 'quadratic', rows: [of('risk'), ...rows] }
      : { type: 'rotatedQuadratic', rows: [of('risk'), just(scale / 2), ...rows] },
  );
  return model;
}

/** The least objective over every choice of terms, and of the integers that no term sets. */
export async function enumerated({ disjunctions, ...model }) {
  const isSet = (name) => disjunctions.some(({ terms }) => terms[0].some(({ coefficients }) => coefficients?.[name]));
  const integers = model.variables.filter(({ name, integer }) => integer && !isSet(name));
  const choices = [
    ...disjunctions.map(({ terms }) => terms),
    ...integers.map(({ name, lower, upper }) => times(upper - lower + 1, (k) => [equal(name, lower + k)])),
  ];
  let best = Infinity;
  const product = choices.reduce((all, terms) => all.flatMap((some) => terms.map((term) => [...some, ...term])), [[]]);
  for (const chosen of product) {
    const { lower, upper, cost, offset, constraints, cones } = problemFromJson({
      ...model,
      constraints: [...(model.constraints ?? []), ...chosen.filter(({ cone }) => !cone)],
      cones: [...model.cones, ...chosen.flatMap(({ cone }) => cone ?? [])],
    });
    const { status, x } = await SOLVERS[0].solveContinuous(
      { lower, upper, cost, rows: constraints, cones },
      { ...NO_LIMIT, tolerance: 1e-8 },
    );
    if (status !== 'optimal' && status !== 'infeasible') throw new Error(`a choice of terms has ended as ${status}`);
    if (x) best = Math.min(best, offset + dot(cost, x));
  }
  return best;
}

/** The same model with its continuous variables in other units, some of them reversed and far from their origins. */
export function disguised(given, seed) {
  const { roll, pick } = drawing(seed);
  const model = JSON.parse(JSON.stringify(given));
  const changes = new Map();
  for (const variable of model.variables) {
    const [unit, origin] = variable.integer ? [1, 0] : [pick([1, 1, -1]) * 10 ** roll(-2, 2), pick([0, roll(-99, 99)])];
    const ends = [variable.lower ?? -Infinity, variable.upper ?? Infinity].map((end) => end / unit + origin);
    [variable.lower, variable.upper] = (unit > 0 ? ends : ends.toReversed()).map((end) =>
      Number.isFinite(end) ? end : null,
    );
    changes.set(variable.name, { unit, origin });
  }
  const rewrite = (part) => {
    if (!part?.coefficients) return part instanceof Object ? Object.values(part).forEach(rewrite) : undefined;
    let shift = 0;
    for (const name of Object.keys(part.coefficients)) {
      const { unit, origin } = changes.get(name);
      shift += (part.coefficients[name] *= unit) * origin;
    }
    if ('constant' in part) part.constant -= shift;
    for (const side of ['lower', 'upper']) if (typeof part[side] === 'number') part[side] += shift;
  };
  rewrite(model);
  return model;
}
