import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { givenDisjunctions } from '../../src/djc/draft.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { conflictRows } from '../../src/report/answer.js';
import { axis } from '../../src/report/chart.js';
import { BatchReport, Trace, solveReport } from '../../src/report/index.js';
import { html } from '../../src/report/markup.js';
import { termText } from '../../src/report/terms.js';

function result(seconds, more = {}) {
  const counters = {
    nodes: 2,
    firstOrderBounds: 1,
    firstOrderIterations: 10,
    exactBounds: 0,
    confirmations: 1,
    fallbacks: 0,
  };
  const phases = { setup: seconds / 10, firstOrder: seconds / 2, exact: seconds / 4 };
  const stats = { device: 'cpu', adapter: 'SIMD', ...counters, seconds, phases };
  return {
    status: 'optimal',
    stop: 'proved',
    objective: 1,
    bound: 1,
    gap: 0,
    values: {},
    activeTerms: [],
    stats,
    ...more,
  };
}

const textOf = (page) => page.replace(/<style>[^]*<\/style>|<[^>]*>/g, ' ').replace(/\s+/g, ' ');

function curve(trace, style) {
  const [, points] = new RegExp(`class="curve ${style}" points="(.*?)"`).exec(trace.plot().source);
  return points.split(' ').map((point) => point.split(',').map(Number));
}

function traceOf(...samples) {
  const trace = new Trace();
  for (const [seconds, objective, bound] of samples) trace.add({ seconds, objective, bound });
  return trace;
}

describe('markup', () => {
  test('no text can open a tag, end an attribute, or hide a character', () => {
    const unit = fc.constantFrom(...'<>&"\'a \n\0\u202E\u2028', '\uD800');
    const safe = (text) => void expect(html`${text}`.source).toMatch(/^(?:[a ]|&#\d+;|\\u[\da-f]{4})*$/);
    fc.assert(fc.property(fc.string({ unit }), safe), { seed: 1 });
  });

  test('letters of any script, and markup inside markup, pass unchanged', () => {
    expect(html`${['炉😀', html`<br />`, false, undefined, 0]}`.source).toBe('炉😀<br />0');
  });
});

test('an axis has a few ticks with distinct labels inside its range, at any scale', () => {
  const size = fc
    .tuple(fc.integer({ min: -999, max: 999 }), fc.integer({ min: -20, max: 20 }))
    .map(([m, e]) => m * 10 ** e);
  const property = fc.property(size, size, (low, width) => {
    const { from, to, ticks } = axis('', low, low + Math.abs(width));
    expect(new Set(ticks.map(({ label }) => label)).size).toBe(ticks.length);
    expect(ticks.length).toBeGreaterThanOrEqual(2);
    expect(ticks.length).toBeLessThanOrEqual(7);
    for (const { label } of ticks) expect(Math.abs((label - from) / (to - from) - 0.5)).toBeLessThan(0.501);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

describe('the convergence plot', () => {
  test('holds each value until the next, and ends where the two meet', () => {
    const trace = traceOf([0, null, 0], [1, 10, 0], [2, 5, 2], [4, 5, 5]);
    const [best, bound] = [curve(trace, 'incumbent'), curve(trace, 'bound')];
    expect(best.slice(0, 3)).toEqual([25, 50, 50].map((x, at) => [x, expect.closeTo(at < 2 ? 6.897 : 50, 2)]));
    expect([bound[0][0], best.at(-1), bound.at(-1)]).toEqual([0, [100, 50], [100, 50]]);
  });

  test('is not flattened by a huge first solution', () => {
    const heights = curve(traceOf([0, 1e12, 8], [1, 12, 8], [2, 10, 10]), 'incumbent').map(([, y]) => y);
    expect(heights[0]).toBeLessThan(0);
    expect(heights.at(-1) - heights[2]).toBeGreaterThan(40);
  });

  test('keeps the early course of a long solve in bounded memory', () => {
    const trace = new Trace();
    for (let step = 0; step <= 200_000; step++) trace.add({ seconds: step, objective: 4e5 - step, bound: step });
    const times = curve(trace, 'incumbent').map(([x]) => x);
    expect(times.length).toBeLessThan(2100);
    expect(Math.max(...times.slice(1).map((x, at) => x - times[at]))).toBeLessThan(0.5);
    expect([times[0], times.at(-1)]).toEqual([0, 100]);
  });

  test('says so when there is nothing to plot, and copes with one sample of no duration', () => {
    expect(traceOf([1, null, null]).plot().source).toContain('no solution and no finite bound');
    expect(traceOf([0, 0, 0]).plot().source).not.toMatch(/NaN|Infinity/);
  });
});

const x = (sides) => ({ coefficients: { x: 1 }, ...sides });

test.each([
  [[], 'true'],
  [
    [{ coefficients: { x: -1, y: 2.5 }, lower: -1, upper: 3 }, x({ lower: 2, upper: 2 })],
    '−1 ≤ −x + 2.5 y ≤ 3 and x = 2',
  ],
  [[{ or: [x({ upper: 0 }), x({ lower: 1 })] }, { not: { boolean: 'y' } }], '(x ≤ 0 or x ≥ 1) and not y'],
  [{ atLeast: 1, of: [x({ upper: 0 }), { term: 'high', is: x({ lower: 9 }) }] }, 'at least 1 of (x ≤ 0; high)'],
])('the term %j reads as %s', (term, text) => {
  const variables = [{ name: 'x' }, { name: 'y', lower: 0, upper: 1, integer: true }];
  const problem = problemFromJson({ version: 1, variables, disjunctions: [{ terms: [term] }] });
  expect(termText(problem, givenDisjunctions(problem)[0][0])).toBe(text);
});

describe('the report of a solve', () => {
  const small = problemFromJson({
    version: 1,
    variables: [{ name: 'x' }],
    constraints: [x({ name: 'cap', upper: 1 })],
  });

  test('divides the time, with the rest as search', () => {
    const text = textOf(solveReport(small, result(2), new Trace(), 'a.lp'));
    expect(text).toContain(
      'Set-up: 200 ms (10%) First-order bounds: 1.00 s (50%) Exact engine: 500 ms (25%) Search: 300 ms (15%)',
    );
  });

  test('shows duals by name, and a conflict', () => {
    const conflict = { minimal: true, members: [{ kind: 'constraint', index: 0, name: 'cap' }] };
    const text = textOf(solveReport(small, result(1, { duals: [-3], conflict }), new Trace(), 'a.lp'));
    expect(text).toContain('Duals Constraint Value cap -3');
    expect(text).toContain('each is needed. Kind Name States constraint cap x ≤ 1');
  });

  test('leaves out zeros and cuts a long table, and says both', () => {
    const values = Object.fromEntries(Array.from({ length: 5000 }, (_, j) => [`v${j}`, j % 2]));
    const text = textOf(solveReport(small, result(1, { values }), new Trace(), 'a.lp'));
    expect(text).toMatch(/0 are left out. Variable Value v1 1 v3 1 .* v1999 1 The first 1,000 of 2,500 rows/);
  });
});

describe('the answer', () => {
  const named = (term, sides) => ({ term, is: x(sides) });
  const plant = problemFromJson({
    version: 1,
    variables: [
      { name: 'x', lower: -2.5, upper: 1700000000.125 },
      { name: 'permit', lower: 0, upper: 1, integer: true },
    ],
    constraints: [{ coefficients: { x: 2, permit: -1 }, lower: 3 }],
    disjunctions: [{ name: 'boiler', terms: [named('off', { upper: 0 }), [named('on', { lower: 5 })]] }],
    logic: [{ name: 'law', require: { implies: [{ term: 'on' }, { boolean: 'permit' }] } }],
    cones: [
      { type: 'quadratic', rows: [{ constant: 9 }, { coefficients: { x: 1 }, constant: -1 }] },
      { type: 'power', weights: [1, 3], rows: [{ coefficients: { x: 1 } }, { constant: 1 }, {}] },
    ],
  });
  const on = { values: { x: 1700000000.125, permit: 1 }, activeTerms: [1], truth: { off: false, on: true } };

  test('comes first, with the decisions by name, and the statistics last', () => {
    const text = textOf(solveReport(plant, result(1, on), new Trace(), 'a'));
    expect(text).toMatch(
      /Status optimal Objective 1 Bound 1 Gap 0.00% Decisions .* boiler on x ≥ 5 Values .* x 1700000000.125 .* Convergence .* Nodes 2/,
    );
    expect(text).not.toMatch(/term 1|Named terms/);
  });

  test('lists a named term that holds without being the one chosen', () => {
    const both = result(1, { ...on, truth: { off: true, on: true } });
    expect(textOf(solveReport(plant, both, new Trace(), 'a'))).toContain('Named terms Term Holds off true Values');
  });

  test.each([
    ['constraint', 0, '2 x − permit ≥ 3'],
    ['lowerBound', 0, 'x ≥ −2.5'],
    ['upperBound', 0, 'x ≤ 1700000000.125'],
    ['integrality', 1, 'permit is a whole number'],
    ['disjunction', 0, 'off (x ≤ 0) or on (x ≥ 5)'],
    ['logic', 0, 'on (x ≥ 5) implies permit'],
    ['cone', 0, '‖(x − 1)‖ ≤ 9'],
    ['cone', 1, '(x, 1, 0) in the power cone with weights 1, 3'],
  ])('writes out the %s %i of a conflict', (kind, index, statement) => {
    expect(conflictRows(plant, [{ kind, index, name: null }])[0].slice(1)).toEqual([`#${index}`, statement]);
  });

  function sweep(count) {
    const report = new BatchReport({ model: plant, scenarioColumns: ['x'] });
    for (let index = 0; index < count; index++) {
      const share = index / (count - 1);
      const solved = { ...on, objective: 10 * share, values: { x: 7 }, activeTerms: [Number(share > 0.3)] };
      const none = { status: 'infeasible', objective: null, values: null, activeTerms: null };
      report.add({ index, name: 's', ...result(1, share > 0.8 ? none : solved) }, { demand: 100 * share, price: 3 });
    }
    return report.html('in', 1);
  }
  const dots = (page) =>
    [...page.matchAll(/<circle class="(.*?)" cx="(.*?)%" cy="(.*?)%"/g)].map((dot) => dot.slice(1));

  test('of a scenario stands beside its parameters', () => {
    expect(textOf(sweep(3))).toContain(
      'Index Scenario demand price Status Objective boiler x 0 s 0 3 optimal 0 off 7 1 s 50 3 optimal 5 on 7 2 s 100 3 infeasible -',
    );
  });

  test('is plotted against each parameter that varies, coloured by its decisions', () => {
    expect(dots(sweep(3))).toEqual([
      ['c0', '3.704', '91.667'],
      ['c1', '50', '8.333'],
      ['hollow infeasible', '96.296', '100'],
    ]);
    expect(textOf(sweep(3))).toContain('boiler: off boiler: on infeasible, on the lower edge');
  });

  test('is plotted for an even sample of a long sweep', () => {
    const page = sweep(20_000);
    const across = dots(page).map(([, at]) => Number(at));
    expect(across.length).toBeLessThanOrEqual(2000);
    expect(Math.max(...across.slice(1).map((at, k) => at - across[k]))).toBeLessThan(0.1);
    expect(textOf(page)).toMatch(/One scenario in 16 is plotted.* The first 1,000 of 20,000 rows/);
  });
});

describe('the report of a batch', () => {
  function gather(count) {
    const report = new BatchReport();
    for (let index = 0; index < count; index++) {
      const stopped = index % 10 === 1 ? { status: 'feasible', stop: 'timeLimit' } : {};
      const activeTerms = [index % 4 === 0 ? 1 : 0, index];
      const solved = result(index === 77 ? 9 : 0.01, { activeTerms, warnings: [`w${index}`], ...stopped });
      report.add({
        index,
        name: `m${index}`,
        ...(index % 10 === 3 ? { status: 'error', message: `e${index}` } : solved),
      });
    }
    return report;
  }

  test('counts outcomes, times and terms over all models', () => {
    const text = textOf(gather(1000).html('in.jsonl', 3));
    expect(text).toContain('Models 1,000 Proved 800 Stopped early 100 Errors 100');
    expect(text).toContain('Nodes 1,800');
    expect(text).toContain('optimal: 800 (80%) feasible: 100 (10%) error: 100 (10%)');
    expect(text).toMatch(/half of them within 10(?:\.\d)? ms, 99% within 10(?:\.\d)? ms and all within 9\.\d+ s/);
    expect(text).toContain('#0 term 0: 650, term 1: 250');
    expect(text).toMatch(/Slowest models Index .*? Time 77 m77 optimal/);
  });

  test('holds no more for a hundred times as many models', () => {
    const size = (report) => JSON.stringify(report, (_, value) => (value?.has ? [...value] : value)).length;
    expect(size(gather(100_000))).toBeLessThan(1.01 * size(gather(1000)));
  });

  test('leaves models of another shape out of the tally of terms', () => {
    const model = problemFromJson({ version: 1, variables: [], disjunctions: [{ name: 'mode', terms: [[], []] }] });
    const report = new BatchReport({ model });
    [[], [1], [0, 0], [1]].forEach((activeTerms, index) => report.add({ index, ...result(1, { activeTerms }) }));
    const text = textOf(report.html('in', 1));
    expect(text).toMatch(/tally of 2 solutions.* leaves out 1 .* mode term 1: 2 /);
  });

  test('is a page even with no models', () => {
    const page = new BatchReport().html('empty', 0);
    expect(textOf(page)).toContain('A batch of 0 models');
    expect(page).not.toMatch(/NaN|Infinity|undefined/);
  });
});
