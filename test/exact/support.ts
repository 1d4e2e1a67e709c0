import { RowsBuilder } from '../../src/djc/rows.js';
import { openExactSolver } from '../../src/exact/node.js';

export const NO_LIMIT = { deadline: Infinity };
export const TO_OPTIMALITY = { deadline: Infinity, gap: 0, offset: 0 };
export const FREE = [-Infinity, Infinity];
export const POSITIVE = [0, Infinity];
export const SOLVERS = [await openExactSolver('glpk'), await openExactSolver('highs')];

/** `rows` are `[lower, coefficients, upper]`, and a cone's entries `[coefficients, constant]`, all dense. */
export function program({ cost, box = cost.map(() => POSITIVE), rows = [], cones = [] }) {
  return {
    cost: Float64Array.from(cost),
    lower: Float64Array.from(box, ([lower]) => lower),
    upper: Float64Array.from(box, ([, upper]) => upper),
    rows: fill(rows).build(),
    cones: cones.map(({ entries, ...cone }) => ({
      ...cone,
      rows: fill(entries.map(([coefficients, constant = 0]) => [constant, coefficients, constant])).buildAffine(),
    })),
  };
}

function fill(rows) {
  const builder = new RowsBuilder();
  for (const [lower, coefficients, upper] of rows) {
    coefficients.forEach((value, j) => builder.add(j, value));
    builder.finishRow(lower, upper);
  }
  return builder;
}

export const dot = (a, b) => Array.from(a).reduce((sum, value, j) => sum + value * b[j], 0);
export const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));
export const unit = (j, value = 1) => times(j + 1, (k) => (k === j ? value : 0));

/** Whole numbers from `low` to `high`, seeded. */
export function dice(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (low, high) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return low + Math.floor(((Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32) * (high - low + 1));
  };
}

/** An LP built around a point and duals that meet the optimality conditions, scaled by up to 10^±spread. */
export function plantedLp(seed, spread, size = 12) {
  const roll = dice(seed);
  const x = times(roll(1, size), () => roll(-9, 9));
  const scale = x.map(() => 10 ** roll(-spread, spread));
  const around = (value, dual) => [
    dual > 0 ? value : [-Infinity, value, value - roll(1, 5)][roll(0, 2)],
    dual < 0 ? value : [Infinity, value, value + roll(1, 5)][roll(0, 2)],
  ];
  const cost = x.map(() => roll(0, 1) * roll(-3, 3));
  const box = x.map((value, j) => around(value, cost[j]).map((side) => side / scale[j]));
  const rows = times(roll(0, size), () => {
    const a = x.map(() => (roll(0, x.length) < 4 ? roll(-5, 5) : 0));
    const dual = roll(0, 1) * roll(-3, 3);
    a.forEach((value, j) => (cost[j] += dual * value));
    const factor = 10 ** roll(-spread, spread);
    const [lower, upper] = around(dot(a, x), dual);
    return [lower * factor, a.map((value, j) => value * factor * scale[j]), upper * factor];
  });
  return { model: { cost: cost.map((value, j) => value * scale[j]), box, rows }, optimum: dot(cost, x) };
}

/** A small integer program with rows scaled by up to 10^±spread, and its optimum by enumeration. */
export function enumeratedIp(seed, spread) {
  const roll = dice(seed);
  const box = times(roll(1, 6), () => [roll(-2, 0), roll(1, 2)]);
  const cost = box.map(() => roll(-90, 90) / [1, 7][seed % 2]);
  const whole = times(roll(1, 5), () => {
    const side = roll(-12, 12) / 2;
    return [[-Infinity, side, side - 2][roll(0, 2)], box.map(() => roll(0, 1) * roll(-7, 7)), side + roll(0, 3)];
  });
  const points = box.reduce(
    (partial, [low, high]) => partial.flatMap((x) => times(high - low + 1, (k) => [...x, low + k])),
    [[]],
  );
  const feasible = points.filter((x) => whole.every(([low, a, high]) => low <= dot(a, x) && dot(a, x) <= high));
  const rows = whole.map(([low, a, high]) => {
    const factor = 10 ** roll(-spread, spread);
    return [low * factor, a.map((value) => value * factor), high * factor];
  });
  return { model: { cost, box, rows }, points, optimum: Math.min(...feasible.map((x) => dot(cost, x))) };
}

/** Switches that open continuous flows through coefficients of 10^digits, with costs and demands of mixed sizes. */
export function switchedFlows(seed, digits, small = 0) {
  const roll = dice(seed);
  const n = roll(2, 5);
  const size = () => (roll(1, 99) / 10) * 10 ** -roll(0, small);
  const cost = [...times(n, () => roll(-2, 9) * size()), ...times(n, () => roll(-1, 9) * size())];
  const box = [...times(n, () => [0, 1]), ...times(n, () => [0, roll(0, 1) ? 10 ** digits : 50 * size()])];
  const links = times(n, (j) => [-Infinity, times(2 * n, (k) => (k === j ? -(10 ** digits) : +(k === n + j))), 0]);
  const demands = times(roll(1, 4), () => {
    const a = times(2 * n, (k) => (roll(0, 2) ? 0 : roll(-2, 5) * size() * (k < n && !roll(0, 3) ? 10 ** digits : 1)));
    const side = size();
    return [side, a, [Infinity, Infinity, side, 2 * side][roll(0, 3)]];
  });
  return { model: { cost, box, rows: [...links, ...demands] }, integer: Uint8Array.from(cost, (_, j) => +(j < n)) };
}

/** Market split with slacks: solutions are easy to find, and the bound stays at 0 for a very long time. */
export function marketSplit() {
  const roll = dice(3);
  const rows = times(5, (i) => {
    const weights = times(40, () => roll(0, 99));
    const half = Math.floor(
      dot(
        weights,
        weights.map(() => 0.5),
      ),
    );
    return [half, [...weights, ...times(10, (k) => (k >> 1 === i ? (-1) ** k : 0))], half];
  });
  const cost = times(50, (j) => +(j >= 40));
  return {
    model: { cost, box: cost.map((slack) => [0, slack ? Infinity : 1]), rows },
    integer: cost.map((slack) => 1 - slack),
  };
}

/** A dense program with no cones as a JSON model. */
export function asJson({ cost, box = cost.map(() => POSITIVE), rows = [] }, integer = cost.map(() => 1), constant = 0) {
  const named = (values) => Object.fromEntries(values.flatMap((value, j) => (value ? [[`x${j}`, value]] : [])));
  const sides = (lower, upper) => ({ ...(lower > -Infinity && { lower }), ...(upper < Infinity && { upper }) });
  return {
    version: 1,
    variables: box.map((range, j) => ({ name: `x${j}`, ...sides(...range), integer: integer[j] === 1 })),
    objective: { coefficients: named(cost), constant },
    constraints: rows.map(([lower, a, upper]) => ({ coefficients: named(a), ...sides(lower, upper) })),
  };
}

/** The optimum of a program whose first `count` columns are 0 or 1, from a continuous solve for each choice. */
export async function enumerateSwitches(solver, model, count) {
  let best = Infinity;
  for (let bits = 0; bits < 2 ** count; bits++) {
    const box = model.box.map((range, j) => (j < count ? [(bits >> j) & 1, (bits >> j) & 1] : range));
    best = Math.min(best, (await solver.solveContinuous(program({ ...model, box }), NO_LIMIT)).bound);
  }
  return best;
}

/** A point on the surface of a cone, and the normal there. */
function surfacePoint(type, roll) {
  const positive = () => roll(1, 40) / 10;
  if (/xponential/.test(type)) {
    const [s, b] = [roll(-30, 30) / 10, positive()];
    const pair = [
      [b * Math.exp(s), b, b * s],
      [Math.exp(-s), s - 1, -1],
    ];
    const [v, w] = type === 'exponential' ? pair : pair.toReversed();
    return { v, w };
  }
  const count = { quadratic: 1, rotatedQuadratic: 2 }[type] ?? roll(1, 4);
  const weights = times(count, () => (/ower/.test(type) ? roll(1, 5) : 1));
  const powers = weights.map(
    (weight) =>
      weight /
      dot(
        weights,
        weights.map(() => 1),
      ),
  );
  const left = times(count, positive);
  const factor = type === 'rotatedQuadratic' ? Math.SQRT2 : 1;
  const mean = left.reduce((all, value, i) => all * (value / (/dual/.test(type) ? powers[i] : 1)) ** powers[i], factor);
  const right = times(/Mean/.test(type) ? 1 : roll(1, 6), () => positive() * (-1) ** roll(0, 1));
  const direction = right.map((value) => value / Math.hypot(...right));
  return {
    v: [...left, ...direction.map((value) => mean * value)],
    w: [...left.map((value, i) => (powers[i] * mean) / value), ...direction.map((value) => -value)],
    weights: /ower/.test(type) ? weights : undefined,
  };
}

/** A conic program built around a point and duals that meet the optimality conditions, scaled by up to 10^±spread. */
export function plantedConic(seed, types, spread) {
  const roll = dice(seed);
  const x = times(roll(2, 8), () => roll(-9, 9));
  const scale = x.map(() => 10 ** roll(-spread, spread));
  const cost = x.map(() => 0);
  const cones = times(roll(1, 4), () => {
    const type = types[roll(0, types.length - 1)];
    const { v, w, weights } = surfacePoint(type, roll);
    const factor = 10 ** roll(-spread, spread);
    const dual = roll(0, 3);
    const entries = v.map((value, i) => {
      const a = x.map(() => roll(0, 1) * roll(-3, 3));
      a.forEach((entry, j) => (cost[j] += dual * w[i] * entry));
      return [a.map((entry, j) => entry * factor * scale[j]), (value - dot(a, x)) * factor];
    });
    return { type, weights, entries };
  });
  const box = x.map((value, j) => (seed % 2 ? FREE : [(value - 50) / scale[j], (value + 50) / scale[j]]));
  return { model: { cost: cost.map((value, j) => value * scale[j]), box, cones }, optimum: dot(cost, x) };
}

/** Arguments of `switchedFlows`. GLPK's own MILP solver gives a wrong optimum or a wrong "infeasible" on the first seven. */
export const MISLEADING_FLOWS = [
  [762, 5],
  [1827, 5],
  [942, 6],
  [363, 6, 4],
  [485, 6, 4],
  [498, 9],
  [1271, 3, 5],
  ...times(30, (k) => [k, 2 + (k % 8)]),
];
