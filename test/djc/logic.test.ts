import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkResult, describePoint, isFeasible } from '../../src/djc/check.js';
import { DJC, Domain, Model } from '../../src/djc/index.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { problemToJson } from '../../src/djc/json/write.js';
import { MAX_DEPTH } from '../../src/djc/logic/formula.js';
import { givenTerm, originOf, ownCounts } from '../../src/djc/origins.js';
import { formulas, POINTS, VARIABLES, truthOf } from './formulas.js';
import { admits, auxiliaryCount, extensions, grid, refusal } from './support.js';

const MOST_AUXILIARIES = 8;

function sizeOf({ constraints, disjunctions: { conditions, conditionStart } }) {
  return constraints.value.length + conditions.value.length + conditionStart.length;
}

describe('against truth tables', () => {
  test('the lowered form of a rule admits exactly the points where it is true', () => {
    const property = fc.property(formulas(), (formula) => {
      const problem = problemFromJson({ version: 1, variables: VARIABLES, logic: [{ require: formula }] });
      fc.pre(auxiliaryCount(problem) <= MOST_AUXILIARIES);
      for (const point of POINTS) {
        expect(extensions(problem, point).length > 0, String(point)).toBe(truthOf(formula, point));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  test('a disjunction of nested terms admits the same points, and reports a term that is true', () => {
    const property = fc.property(fc.array(formulas(), { maxLength: 3 }), (terms) => {
      const problem = problemFromJson({ version: 1, variables: VARIABLES, disjunctions: [{ terms }] });
      fc.pre(auxiliaryCount(problem) <= MOST_AUXILIARIES);
      for (const point of POINTS) {
        const first = terms.findIndex((term) => truthOf(term, point));
        const [x] = extensions(problem, point);
        expect(x ? describePoint(problem, x).activeTerms[0] : -1).toBe(first);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });

  test('named terms admit a point exactly when some choice of those that hold meets the logic', () => {
    const names = ['A', 'B', 'C'];
    const bodies = [[{ coefficients: { x: 1 }, lower: 1 }], formulas(), formulas([{ term: 'A' }])];
    const arbitrary = fc.tuple(bodies[1], bodies[2], formulas(names.map((term) => ({ term }))));
    const property = fc.property(arbitrary, ([b, c, rule]) => {
      // Each has a condition, so each is a choice. The empty term keeps the disjunction from restricting anything.
      const always = { coefficients: { x: 1 }, lower: -9 };
      const given = [bodies[0], [always, b], [always, c]];
      const terms = [...names.map((term, k) => ({ term, is: given[k] })), []];
      const json = { version: 1, variables: VARIABLES, disjunctions: [{ terms }], logic: [{ require: rule }] };
      const problem = problemFromJson(json);
      fc.pre(auxiliaryCount(problem) <= MOST_AUXILIARIES);
      for (const point of POINTS) {
        const meets = (truth) =>
          truthOf(rule, point, truth) && names.every((name, k) => !truth[name] || truthOf(given[k], point, truth));
        const tables = [...grid(names.map(() => [false, true]))].map(([A, B, C]) => ({ A, B, C }));
        const found = extensions(problem, point);
        expect(found.length > 0).toBe(tables.some(meets));
        for (const x of found.slice(0, 4)) {
          const result = describePoint(problem, x);
          expect([isFeasible(problem, x), meets(result.truth)]).toEqual([true, true]);
          expect(checkResult(problem, result).violations).toEqual([]);
        }
      }
    });
    fc.assert(property, { seed: 3, numRuns: 200 });
  });

  test('logic keeps its form through JSON, and its meaning through a Model', () => {
    const property = fc.property(formulas(), (formula) => {
      const json = problemToJson(problemFromJson({ version: 1, variables: VARIABLES, logic: [{ require: formula }] }));
      expect(json.logic).toEqual([{ require: formula }]);
      const [{ require: copied }] = Model.fromJSON(json).toJSON().logic;
      for (const point of POINTS) expect(truthOf(copied, point)).toBe(truthOf(formula, point));
    });
    fc.assert(property, { seed: 4, numRuns: 200 });
  });
});

describe('lowering', () => {
  test('an OR of ANDs has no lowered form', () => {
    const model = new Model();
    const x = model.variable('x', 2);
    model.disjunction(x.eq(0), DJC.AND(x.ge(1), DJC.AND(x.le(2), x.sum().le(3))));
    expect(model.compile().logic).toBeUndefined();
  });

  test('small nested ORs, implications, names and counts of Booleans need no auxiliary', () => {
    const model = new Model();
    const x = model.variable('x');
    const z = model.variable('z', 4, Domain.binary());
    const [a, b] = [z.index(0), z.index(1)];
    model.disjunction(x.ge(0).and(x.le(1).or(x.ge(2))), x.le(-1).named('low'));
    model.logic(DJC.implies(DJC.AND(a, DJC.NOT(b)), x.ge(3)));
    model.logic(DJC.exactly(2, z));
    model.logic(DJC.iff(a, b));
    const problem = model.compile();
    expect(auxiliaryCount(problem)).toBe(0);
    expect([0, 1, 2].map((term) => givenTerm(problem, 0, term))).toEqual([0, 0, 1]);
    expect([problem.constraints.count, problem.disjunctions.count]).toEqual([3, 2]);
  });

  test.each([
    ['a product of ORs', (x, _, n) => DJC.OR(x.le(-1), DJC.AND(range(n, (k) => x.le(k).or(x.ge(k + 0.5)))))],
    ['a chain of iffs', (_, z, n) => range(n, (k) => z.index(k)).reduce((chain, next) => DJC.iff(chain, next))],
    [
      'alternating ANDs and ORs',
      (x, _, n) => range(n / 2, Number).reduce((t, k) => x.le(k).or(x.ge(k).and(t)), x.eq(0)),
    ],
    ['half of many terms', (x, _, n) => DJC.atLeast(n / 2, ...range(n, (k) => x.ge(k)))],
    [
      'names that each use the last one twice',
      (_, z, n) =>
        range(n / 4, Number).reduce((t, k) => DJC.exactly(1, t, t.and(z.index(k))).named(`t${k}`), DJC.AND()),
    ],
  ])('%s is lowered in linear size', (_, make) => {
    const [small, large] = [40, 160].map((n) => {
      const model = new Model();
      model.logic(make(model.variable('x'), model.variable('z', n, Domain.binary()), n));
      return sizeOf(model.compile());
    });
    expect(large).toBeLessThan(5 * small);
    expect(large).toBeLessThan(60 * 160);
  });

  test('everything made by lowering names the item that it came from', () => {
    const model = new Model();
    const x = model.variable('_aux0', Domain.inRange(0, 9));
    model.constraint('own', x.ge(1));
    model.logic('two', DJC.atLeast(2, x.le(2), x.le(3), x.le(4)));
    model.disjunction('ends', x.le(1), x.ge(8));
    const problem = model.compile();
    expect(ownCounts(problem)).toEqual({ variables: 1, constraints: 1, disjunctions: 1, cones: 0 });
    expect(new Set(problem.variableNames).size).toBe(4);
    const rule = { kind: 'logic', index: 0, name: 'two' };
    expect(originOf(problem, 'constraint', 0)).toMatchObject({ kind: 'constraint', name: 'own' });
    expect(originOf(problem, 'constraint', 1)).toEqual({ ...rule, definition: false });
    expect(originOf(problem, 'disjunction', 0)).toMatchObject({ kind: 'disjunction', name: 'ends' });
    expect(originOf(problem, 'disjunction', 3)).toEqual({ ...rule, definition: true });
    expect(originOf(problem, 'variable', 1)).toEqual({ ...rule, definition: true });
    expect(describePoint(problem, [1, 1, 1, 0])).toEqual({ values: { _aux0: 1 }, activeTerms: [0] });
    expect(structuredClone(problem)).toEqual(problem);
  });
});

describe('named terms', () => {
  test('a term of Booleans alone is exactly as true as its formula', () => {
    const model = new Model();
    const z = model.variable('z', 2, Domain.binary());
    model.logic(DJC.AND(z).named('both').not());
    expect(
      [
        ...grid([
          [0, 1],
          [0, 1],
        ]),
      ].map((point) => admits(model, point)),
    ).toEqual([true, true, true, false]);
  });

  test('exactly one of overlapping terms keeps the overlap, and reports one as true', () => {
    const model = new Model();
    const x = model.variable('x');
    model.logic(DJC.exactly(1, x.le(5).named('low'), x.ge(3).named('high')));
    const problem = model.compile();
    expect(extensions(problem, [4]).map((point) => describePoint(problem, point).truth)).toEqual([
      { low: true, high: false },
      { low: false, high: true },
    ]);
  });

  test('a term that is never negated is true wherever it holds', () => {
    const model = new Model();
    const x = model.variable('x');
    model.disjunction(x.le(5).named('low'), x.ge(3).named('__proto__'));
    expect(JSON.stringify(describePoint(model.compile(), [4]).truth)).toBe('{"low":true,"__proto__":true}');
  });
});

describe('refusals', () => {
  const refuse = (make) => {
    const model = new Model();
    const n = model.variable('n', Domain.integral(Domain.inRange(0, 5)));
    return refusal(() => {
      model.logic(make(model.variable('x'), n, model.parameter('p')));
      model.compile();
    });
  };

  test.each([
    [(x) => x.ge(1).not(), /^logic\[0\]: a condition that is on the continuous variable "x" cannot be negated/],
    [(x, n) => DJC.atMost(1, x.ge(1), n.ge(1)), /continuous variable "x"/],
    [(_, n) => n.times(0.5).ge(1).implies(n.le(4)), /fractional coefficient on "n"/],
    [(_, n, p) => n.ge(p).not(), /parameter in a side/],
    [(_, n) => DJC.NOT(n), /"n" is used as a Boolean/],
    [(x) => x.ge(1).named('big').not(), /"big" is only ever negated/],
    [(x) => x.ge(1).named('a').or(x.le(0).named('a')), /two terms are named "a"/],
    [(x) => x.ge(1).named('a').named('a'), /two terms are named "a"/],
    [(x) => range(40, Number).reduce((t) => t.and(t), x.ge(1)), /name the terms that it uses more than once/],
    [(x) => DJC.atLeast(1.5, x.ge(1)), /^DJC.atLeast: the count must be a whole number/],
    [(x) => DJC.OR(x.plus(1)), /found an expression/],
  ])('logic with no exact meaning is refused: %#', (make, message) => {
    expect(refuse(make)).toMatch(message);
  });

  test('nesting is read up to the limit and refused beyond it', () => {
    const nested = (depth) => range(depth, Number).reduce((part) => ({ not: part }), { boolean: 'a' });
    const read = (depth) => problemFromJson({ version: 1, variables: VARIABLES, logic: [{ require: nested(depth) }] });
    expect(Model.fromProblem(read(MAX_DEPTH)).compile().constraints.count).toBe(1);
    for (const depth of [MAX_DEPTH + 1, 100_000]) {
      const message = refusal(() => read(depth));
      expect(message).toMatch(/^logic\[0\]\.require.*nested more than 200 levels/);
      expect(message.length).toBeLessThan(400);
    }
    expect(refuse((_, n) => range(MAX_DEPTH + 1, Number).reduce((t) => t.not(), n.ge(1)))).toMatch(/200 levels/);
  });

  test('depth is counted through names, and a cycle of names is refused', () => {
    const read = (logic) => refusal(() => problemFromJson({ version: 1, variables: [], logic }));
    const link = (k, next) => ({ require: { term: `t${k}`, is: next } });
    expect(read([...range(20_000, (k) => link(k, { term: `t${k + 1}` })), link(20_000, [])])).toMatch(/200 levels/);
    expect(read([link(0, { term: 't1' }), link(1, { term: 't0' })])).toBe(
      'logic[0]: the term "t0" is defined by itself',
    );
  });

  test('a chain of and or of or may be of any length', () => {
    const model = new Model();
    const x = model.variable('x');
    model.disjunction(range(20_000, Number).reduce((t, k) => t.or(x.eq(k)), DJC.OR()));
    expect(model.compile().disjunctions.conditions.count).toBe(20_000);
  });
});

function range(count, make) {
  return Array.from({ length: count }, (_, k) => make(k));
}
