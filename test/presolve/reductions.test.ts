import { expect, test } from 'vitest';
import { Random } from '../../bench/families/random.js';
import { tinyModel } from '../../bench/oracle/models.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { meets, minimisationOf, valueAt } from '../../src/djc/minimisation.js';
import { mergeColumns } from '../../src/presolve/parallel.js';
import { findParts, modelOfPart } from '../../src/presolve/parts.js';
import { ALL, ESSENTIAL, Presolved } from '../../src/presolve/presolve.js';
import { optimumOf } from '../support/exactly.js';

const TOLERANCE = 1e-7;

/** In quarters every side is a double, so that no tolerance can reach what is exactly out of reach. */
const inQuarters = (_key, value) => (typeof value === 'number' ? Math.round(4 * value) / 4 : value);
const minimisation = (json) => minimisationOf(problemFromJson(JSON.parse(JSON.stringify(json, inQuarters))));

const KINDS = ['plain', 'switched', 'switched', 'seconds'];
const MODELS = Array.from({ length: 400 }, (_, index) => {
  const json = tinyModel(KINDS[index % KINDS.length], 7, index);
  const model = minimisation(json);
  return { name: json.name, model, optimum: optimumOf(model).value };
});

/** The reduced model has the same optimum, and its best point leads back to a best point of the given one. */
function expectKept({ name, model, optimum }, presolved) {
  const { value, x } = presolved.infeasible ? { value: Infinity } : optimumOf(presolved.model);
  expect(value, name).toBeCloseTo(optimum, 5);
  if (!x) return;
  const restored = presolved.restore(x);
  expect(meets(model, restored, 1e-6), name).toBe(true);
  expect(valueAt(model, restored), name).toBeCloseTo(optimum, 4);
}

const BOUNDED_REDUCTIONS = [...new Set(ALL.flat())].filter((reduction) => reduction !== mergeColumns);

test.each(BOUNDED_REDUCTIONS.map((reduction) => [reduction.name, reduction]))(
  '%s alone keeps the optimum, and the way back to it',
  (_, reduction) => {
    let changed = 0;
    for (const known of MODELS) {
      const presolved = new Presolved(known.model, TOLERANCE);
      Array.from(presolved.reduce([[reduction]]));
      if (presolved.model === known.model && !presolved.infeasible) continue;
      expectKept(known, presolved);
      changed++;
    }
    expect(changed).toBeGreaterThan(15);
  },
);

test.each([
  ['all reductions', ALL],
  ['the essential ones', ESSENTIAL],
])('the optimum is kept after each stage of %s', (_, stages) => {
  for (const known of MODELS) {
    const presolved = new Presolved(known.model, TOLERANCE);
    const steps = presolved.reduce(stages);
    for (let done = false; !done;) {
      done = steps.next().done;
      expectKept(known, presolved);
    }
  }
});

test('unbounded integers that occur only as their difference are merged, and come back inside their bounds', () => {
  for (let seed = 0; seed < 100; seed++) {
    const random = new Random(seed);
    const [a, c, side] = [random.integer(2, 9), random.integer(1, 9), random.integer(-50, 50)];
    const model = minimisation({
      version: 1,
      variables: ['x', 'y'].map((name) => ({ name, lower: random.integer(-9, 9), integer: true })),
      objective: { coefficients: { x: c, y: -c } },
      constraints: [{ coefficients: { x: a, y: -a }, lower: side }],
    });
    const presolved = new Presolved(model, TOLERANCE);
    Array.from(presolved.reduce([[mergeColumns]]));
    expect(presolved.model.cost).toHaveLength(1);
    expectKept({ name: `seed ${seed}`, model, optimum: c * Math.ceil(side / a) }, presolved);
  }
});

test('the optima of independent parts add up to the optimum', () => {
  let divided = 0;
  for (const { name, model, optimum } of MODELS) {
    const parts = findParts(model);
    if (parts.length < 2 || !Number.isFinite(optimum)) continue;
    const values = parts.map((part) => optimumOf(modelOfPart(model, part, new Int32Array(model.cost.length))).value);
    expect(
      values.reduce((sum, value) => sum + value, model.offset),
      name,
    ).toBeCloseTo(optimum, 5);
    divided++;
  }
  expect(divided).toBeGreaterThan(15);
});
