import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { ProblemBuilder } from '../../src/djc/builder.js';
import { describePoint } from '../../src/djc/check.js';
import { Model, ModelError } from '../../src/djc/index.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { problemToJson } from '../../src/djc/json/write.js';
import { refusal } from './support.js';

const FULL = {
  version: 1,
  name: 'plant',
  sense: 'maximize',
  parameters: [{ name: 'p', value: 2 }],
  variables: [
    { name: 'x', lower: 0, upper: { parameters: { p: 5 } } },
    { name: 'z', lower: 0, upper: 1, integer: true },
    { name: 'y' },
  ],
  objective: { coefficients: { x: 2, y: { parameters: { p: -1 }, constant: 1 } }, constant: 7 },
  constraints: [{ name: 'demand', coefficients: { x: 1, z: 3 }, lower: 4 }],
  disjunctions: [
    {
      name: 'off or on',
      terms: [
        [{ coefficients: { x: 1 }, lower: 0, upper: 0 }],
        { term: 'on', is: [{ coefficients: { x: 1 }, lower: { parameters: { p: 1 } } }, { boolean: 'z' }] },
      ],
    },
    { terms: [[], []] },
  ],
  logic: [{ name: 'rule', require: { implies: [{ term: 'on' }, { coefficients: { y: 1 }, upper: 3 }] } }],
  cones: [
    {
      name: 'k',
      type: 'power',
      weights: [1, 3],
      rows: [
        { coefficients: {}, constant: { parameters: { p: 1 } } },
        { coefficients: { x: 1 }, constant: 1 },
        { coefficients: { y: 1 } },
      ],
    },
  ],
};

function changed(path, value) {
  const json = structuredClone(FULL);
  const holder = path.slice(0, -1).reduce((part, key) => part[key], json);
  holder[path.at(-1)] = value;
  return json;
}

function pathsOf(value) {
  if (typeof value !== 'object') return [];
  return Object.entries(value).flatMap(([key, part]) => [[key], ...pathsOf(part).map((rest) => [key, ...rest])]);
}

test('a model with every feature comes back as it was, from a Problem and from a Model', () => {
  expect(problemToJson(problemFromJson(FULL))).toStrictEqual(FULL);
  expect(JSON.parse(JSON.stringify(Model.fromJSON(FULL)))).toEqual(FULL);
});

test('a flat model is written with the keys of plain disjunctions only', () => {
  const terms = [[{ coefficients: { x: 1 }, upper: 0 }], []];
  const json = {
    version: 1,
    sense: 'minimize',
    variables: [{ name: 'x' }],
    objective: { coefficients: {} },
    constraints: [],
    disjunctions: [{ terms }, { terms: [] }],
  };
  expect(problemToJson(problemFromJson(json))).toStrictEqual(json);
  expect(Model.fromJSON(json).toJSON()).toStrictEqual(json);
});

test('missing and null bounds are infinite, and crossed ones are kept', () => {
  const variables = [{ name: 'a' }, { name: 'b', lower: null, upper: null }, { name: 'c', lower: 2, upper: 1 }];
  const { lower, upper, sense } = problemFromJson({ version: 1, variables });
  expect([[...lower], [...upper], sense]).toEqual([[-Infinity, -Infinity, 2], [Infinity, Infinity, 1], 'minimize']);
});

test('a lower bound of infinity is written as one that no value meets', () => {
  const builder = new ProblemBuilder();
  builder.addVariable('x', Infinity);
  expect(problemToJson(builder.build()).variables).toEqual([{ name: 'x', lower: 1, upper: 0 }]);
});

test.each(['__proto__', 'constructor', 'toString', '', '0', 'a\nb', 'x[0]', 'x[a]'])(
  '%j is a name like any other',
  (name) => {
    const key = JSON.stringify(name);
    const text =
      `{"version":1,"sense":"minimize","parameters":[{"name":${key},"value":1}],"variables":[{"name":${key}}],` +
      `"objective":{"coefficients":{${key}:{"parameters":{${key}:2}}}},` +
      `"constraints":[{"name":${key},"coefficients":{${key}:3}}],"disjunctions":[]}`;
    const problem = problemFromJson(JSON.parse(text));
    expect(JSON.stringify(problemToJson(problem))).toBe(text);
    expect(JSON.stringify(Model.fromJSON(JSON.parse(text)))).toBe(text);
    const { values } = describePoint(problem, [4]);
    expect([JSON.stringify(values), Object.getPrototypeOf(values)]).toEqual([`{${key}:4}`, Object.prototype]);
  },
);

test.each([
  [['version'], 2, 'version: expected 1, the only version that this release reads, found 2'],
  [['variables'], undefined, 'variables: expected an array, found nothing'],
  [['sense'], 'min', 'sense: expected "minimize" or "maximize", found the string "min"'],
  [['constraint'], [], 'constraint: unknown key "constraint"; the keys here are version, name,'],
  [['variables', 2, 'name'], 'x', 'variables[2]: the variable "x" is declared twice'],
  [['variables', 1, 'integer'], 1, 'variables[1].integer: expected true or false, found 1'],
  [['variables', 0, 'lower'], '0', 'variables[0].lower: expected a finite number, found the string "0"'],
  [['variables', 0, 'lower'], Infinity, 'variables[0].lower: expected a finite number, found Infinity'],
  [
    ['variables', 0, 'upper', 'parameters', 'q'],
    1,
    'variables[0].upper.parameters.q: the parameter "q" is not declared',
  ],
  [['objective', 'coefficients', 'x'], NaN, 'objective.coefficients.x: expected a finite number, found NaN'],
  [
    ['constraints', 0, 'coefficients'],
    new Map([['x', 1]]),
    'constraints[0].coefficients: expected an object of numbers',
  ],
  [
    ['constraints', 0, 'coefficients', 'x'],
    null,
    'constraints[0].coefficients.x: expected a finite number, found null',
  ],
  [
    ['constraints', 0, 'coefficients', '\x1b[2J\x9b'],
    1,
    'coefficients["\\u001b[2J\\u009b"]: the variable "\\u001b[2J\\u009b"',
  ],
  [
    ['disjunctions', 0, 'terms', 0, 0, 'coefficients', 'w'],
    1,
    'disjunctions[0].terms[0][0].coefficients.w: the variable "w" is not declared',
  ],
  [['disjunctions', 0, 'terms', 0, 0, 'lowr'], 1, 'disjunctions[0].terms[0][0].lowr: unknown key "lowr"'],
  [['disjunctions', 0, 'terms', 0, 0], FULL.cones[0], 'disjunctions[0].terms[0][0]: inside a term, a cone is written'],
  [
    ['disjunctions', 1, 'terms', 0],
    { term: 'on', is: [] },
    'disjunctions[1].terms[0].term: the term "on" is defined twice',
  ],
  [['logic', 0, 'require', 'implies', 0, 'term'], 'of', 'logic[0]: no term is named "of"'],
  [['logic', 0, 'require', 'implies'], [[]], 'logic[0].require.implies: expected 2 parts, found 1'],
  [['logic', 0, 'require'], { atMost: -1, of: [] }, 'logic[0].require.atMost: expected a whole number, 0 or more'],
  [['logic', 0, 'require'], { or: [], and: [] }, 'logic[0].require.or: unknown key "or"'],
  [['cones', 0, 'type'], 'semidefinite', 'cones[0].type: semidefinite cones are not supported'],
  [['cones', 0, 'type'], 'quadratic', 'cones[0]: the quadratic cone has no weights'],
  [['cones', 0, 'weights'], [1, 0], 'cones[0]: the weights of a power cone must be positive'],
  [['cones', 0, 'weights'], [1, '2'], 'cones[0].weights[1]: expected a finite number'],
  [['cones', 0], { type: 'exponential', rows: [] }, 'cones[0]: the exponential cone has exactly 3 rows, not 0'],
])('a fault at %j names the place and the cause', (path, value, message) => {
  expect(refusal(() => problemFromJson(changed(path, value)))).toContain(message);
});

test('any value at any place is either read or refused with a ModelError', () => {
  const value = fc.oneof(fc.anything(), fc.constantFrom(null, [], {}, [null], 'x', 'on', 1e308));
  const property = fc.property(fc.constantFrom(...pathsOf(FULL)), value, (path, replacement) => {
    let problem;
    try {
      problem = problemFromJson(changed(path, replacement));
    } catch (error) {
      return error instanceof ModelError;
    }
    const written = problemToJson(problem);
    return (
      JSON.stringify(problemToJson(problemFromJson(JSON.parse(JSON.stringify(written))))) === JSON.stringify(written)
    );
  });
  fc.assert(property, { seed: 5, numRuns: 3000 });
});
