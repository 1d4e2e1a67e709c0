import { expect, test } from 'vitest';
import { atLeast, atMost, randomModel, solve, withTerms } from './support.js';

const WORKSHOP = {
  variables: ['chairs', 'tables', '__proto__'].map((name) => ({ name, lower: 0 })),
  constraints: [
    atMost({ chairs: 1, tables: 2, ['__proto__']: 1 }, 40),
    atMost({ chairs: 2, tables: 1 }, 50),
    atLeast({ chairs: 1 }, 1),
  ],
};

test.each([
  ['maximize', 1],
  ['minimize', -1],
])('duals are rates of change of the objective when asked to %s', async (sense, sign) => {
  const coefficients = { chairs: 4 * sign, tables: 5 * sign, ['__proto__']: 0.5 * sign };
  const { duals, reducedCosts } = await solve({ ...WORKSHOP, sense, objective: { coefficients } }, { duals: true });
  expect(duals).toEqual([expect.closeTo(2 * sign), expect.closeTo(sign), 0]);
  expect(Object.entries(reducedCosts)).toEqual([
    ['chairs', 0],
    ['tables', 0],
    ['__proto__', expect.closeTo(-1.5 * sign)],
  ]);
});

test('each dual and reduced cost predicts the effect of a small move, with the terms fixed', async () => {
  const move = (items, at, step) =>
    items.with(at, { ...items[at], lower: items[at].lower + step || null, upper: items[at].upper + step || null });
  let binding = 0;
  for (let seed = 0; seed < 50; seed++) {
    const model = randomModel(seed, { integers: false });
    const { status, objective, activeTerms, duals, reducedCosts } = await solve(model, { duals: true });
    if (status !== 'optimal') continue;
    const fixed = withTerms(model, activeTerms);
    expect(duals).toHaveLength(model.constraints.length);
    for (const [part, rates] of Object.entries({ constraints: duals, variables: Object.values(reducedCosts) })) {
      for (const [at, rate] of rates.entries()) {
        // At a degenerate vertex the two directions differ, and neither is better than the rate predicts.
        for (const step of [1e-3, -1e-3]) {
          const moved = await solve({ ...fixed, [part]: move(fixed[part], at, step) });
          if (moved.objective === null) continue;
          const loss = (moved.objective - objective - rate * step) * (model.sense === 'maximize' ? -1 : 1);
          expect(loss).toBeGreaterThan(-1e-9);
        }
      }
    }
    binding += duals.filter((dual) => dual !== 0).length;
  }
  expect(binding).toBeGreaterThan(10);
});

test('integers are held fixed, and the auxiliaries of logic are not shown', async () => {
  const result = await solve(
    {
      variables: [
        { name: 'x', lower: 0 },
        { name: 'n', lower: 0, integer: true },
      ],
      objective: { coefficients: { x: 2, n: 5 } },
      constraints: [atLeast({ x: 1, n: 3 }, 7)],
      logic: [
        {
          require: {
            atLeast: 2,
            of: [{ term: 'few', is: atMost({ n: 1 }, 4) }, atMost({ x: 1 }, 5), atLeast({ x: 1 }, 9)],
          },
        },
      ],
    },
    { duals: true },
  );
  expect(result).toMatchObject({ objective: 12, duals: [2], activeTerms: [], truth: { few: true } });
  expect([result.values, result.reducedCosts]).toEqual([
    { x: 1, n: 2 },
    { x: 0, n: -1 },
  ]);
});
