import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { drawPlane } from '../../playground/draw/plane.js';
import { area, between, convexHull, rectangle } from '../../playground/draw/polygon.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { html } from '../../src/report/markup.js';

const x = (lower, upper) => ({ coefficients: { x: 1 }, lower, upper });
const y = (lower, upper) => ({ coefficients: { y: 1 }, lower, upper });

function draw(model, values = null) {
  const problem = problemFromJson({ version: 1, variables: [{ name: 'x' }, { name: 'y' }], ...model });
  return html`${drawPlane(problem, { status: values ? 'optimal' : 'infeasible', values })}`.source;
}

/** In percent of the frame. */
function shapes(source, style) {
  const lists = [...source.matchAll(new RegExp(`<polygon class="${style}\\b[^"]*" points="(.*?)"`, 'g'))];
  return lists.map(([, points]) => points.split(' ').map((point) => point.split(',').map(Number)));
}

test('a line divides an area, and an equation keeps its segment however far off the corners are', () => {
  const slope = fc.integer({ min: -50, max: 50 }).map((value) => value / 7);
  const property = fc.property(slope, slope, slope, (a, b, side) => {
    fc.pre(a !== 0 || b !== 0);
    const square = rectangle([-3, -3], [3, 3]);
    const halves = [between(square, [a, b], -Infinity, side), between(square, [a, b], side, Infinity)];
    expect(area(halves[0]) + area(halves[1])).toBeCloseTo(36, 6);
    const line = convexHull(between(rectangle([-1e7, -1e7], [1e7, 1e7]), [a, b], side, side));
    expect(Math.max(...line.map(([u, v]) => Math.hypot(u - line[0][0], v - line[0][1])))).toBeGreaterThan(1e7);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('the hull of two unit squares on a diagonal has five times the area of one', () => {
  const source = draw({
    disjunctions: [
      {
        terms: [
          [x(0, 1), y(0, 1)],
          [x(2, 3), y(2, 3)],
        ],
      },
    ],
  });
  const [[hull], [first, second]] = [shapes(source, 'hull'), shapes(source, 'term')];
  expect(area(second) / area(first)).toBeCloseTo(1, 3);
  expect(area(hull) / area(first)).toBeCloseTo(5, 3);
});

test('the hull of a point and a ray is the strip between them, out to the edge of the frame', () => {
  const source = draw(
    {
      disjunctions: [
        {
          terms: [
            [x(0, 0), y(0, 0)],
            [x(2), y(1, 1)],
          ],
        },
      ],
    },
    { x: 0, y: 0 },
  );
  const [[hull], [ray]] = [shapes(source, 'hull'), shapes(source, 'term c0 thin')];
  const [, across, up] = /class="point c0" cx="(.*?)%" cy="(.*?)%"/.exec(source);
  const atEdge = hull.filter(([u]) => u > 100).map(([, v]) => v);
  expect(hull).toContainEqual([Number(across), Number(up)]);
  expect(atEdge.toSorted((a, b) => a - b)).toEqual([ray[0][1], Number(up)].map((v) => expect.closeTo(v, 1)));
});

test('a cone is drawn as its region', () => {
  const rows = [{ constant: 1 }, { coefficients: { x: 1 } }, { coefficients: { y: 1 } }];
  const source = draw({ cones: [{ type: 'quadratic', rows }], disjunctions: [{ terms: [[x(-1, 1), y(-1, 1)]] }] });
  expect(area(shapes(source, 'limits')[0]) / area(shapes(source, 'term')[0])).toBeCloseTo(Math.PI / 4, 1);
});

const [X, Y] = [{ coefficients: { x: 1 } }, { coefficients: { y: 1 } }];
const square = (name, weight) => [name, name, weight];

test.each([
  ['a cone', [{ cone: { type: 'quadratic', rows: [{ constant: 1 }, X, Y] } }], Math.PI],
  [
    'a named disc',
    { term: 'disc', is: [{ coefficients: {}, quadratic: [square('x', 1), square('y', 1)], upper: 1 }] },
    Math.PI,
  ],
  ['half an ellipse', [{ coefficients: {}, quadratic: [square('x', -1), square('y', -4)], lower: -4 }, y(0)], Math.PI],
  ['a parabola', [{ cone: { type: 'rotatedQuadratic', rows: [Y, { constant: 0.5 }, X] } }, y(null, 1)], 4 / 3],
])('%s inside a term has its area', (_, term, expected) => {
  const objective = { quadratic: [square('x', 1)] };
  const source = draw({ objective, disjunctions: [{ terms: [term, [x(3, 4), y(0, 1)]] }] });
  const [curved, unit] = shapes(source, 'term');
  expect(area(curved) / area(unit) / expected).toBeCloseTo(1, 2);
});

test.each([
  [
    'an open parabola',
    { disjunctions: [{ terms: [{ coefficients: { y: -1 }, quadratic: [square('x', 1)], upper: 0 }] }] },
  ],
  ['a quadratic row', { constraints: [{ coefficients: {}, quadratic: [square('x', 1)], upper: 4 }] }],
  ['nothing but its variables', {}],
  ['a disjunction with no terms', { disjunctions: [{ terms: [] }] }],
  ['terms that are true and false', { disjunctions: [{ terms: [[], [x(2, 1)], [{ lower: 1 }]] }] }],
  ['half-planes', { disjunctions: [{ terms: [x(null, 0), { coefficients: { x: 1, y: -1 }, lower: 0 }] }] }],
  ['huge and tiny sides', { disjunctions: [{ terms: [[x(1e-12, 1e-11)], [y(1e15, 1e18)]] }] }],
])('a model with %s is drawn with finite numbers', (_, model) => {
  for (const source of [draw(model), draw(model, { x: 0, y: 0 })]) {
    expect(source).toContain('<svg');
    expect(source).not.toMatch(/NaN|Infinity|undefined/);
  }
});

test('a model of three variables is not drawn', () => {
  expect(draw({ variables: [{ name: 'x' }, { name: 'y' }, { name: 'z' }] })).toBe('');
});
