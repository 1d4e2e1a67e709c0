import { expect, test } from 'vitest';
import { problemFromJson } from '../../src/djc/json/read.js';
import { NameIndex } from '../../src/djc/name-index.js';
import { parseJsonModel } from '../../src/io/json/read.js';
import { StreamingJson } from '../../src/io/json/streaming.js';
import { Source } from '../../src/io/source.js';

const names = Array.from({ length: 20_000 }, (_, j) => `x[${j}]"\\#/`);
const condition = (j) => ({ coefficients: { [names[j]]: 2, coefficients: -1 }, upper: j });
const MODEL = {
  constraints: names.map((_, j) => condition(j)),
  version: 1,
  objective: { coefficients: Object.fromEntries(names.map((name, j) => [name, j])) },
  disjunctions: [{ terms: [[condition(0)], [condition(1), condition(2)]] }],
  cones: [{ type: 'quadratic', rows: [{ coefficients: { coefficients: 1 } }, { constant: 1 }] }],
  variables: [...names, 'coefficients'].map((name) => ({ name })),
};
const TEXT = JSON.stringify(MODEL).replace('"constraints":[', '"constraints":[ // a ] and a "\n /* [ */');

test('a large model is streamed, in any order of its keys, to the problem that its objects give', () => {
  const streamed = problemFromJson(new StreamingJson(new Source(TEXT, 'm')).parse());
  expect(JSON.stringify(streamed) === JSON.stringify(problemFromJson(MODEL))).toBe(true);
});

test.each([
  ['"coefficients":-1}', '"coefficients":-1,"coefficients":1}', 'm:2: the key "coefficients" occurs twice'],
  ['":19999}}', '":19999,"x[3]\\"\\\\#/":1}}', 'occurs twice'],
  ['"coefficients":-1},"upper":7}', '"y":-1},"upper":7}', 'm:2: constraints[7].coefficients.y: the variable "y"'],
  ['"upper":7},', '"upper":7}', 'expected "," or "]"'],
])('a fault in a large model has its place and cause: %#', (right, wrong, message) => {
  expect(() => parseJsonModel(TEXT.replace(right, wrong), 'm')).toThrow(message);
});

test('an index of many names finds each, and no other', () => {
  const index = new NameIndex();
  const many = ['', 'n'.repeat(70_000), '\uD800', ...Array.from({ length: 100_000 }, (_, k) => `é${k}`)];
  for (const name of many) index.add(name);
  expect(many.every((name, k) => index.find(name) === k && index.find(`${name}x`) === undefined)).toBe(true);
});
