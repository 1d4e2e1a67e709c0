import { expect, test } from 'vitest';
import { families } from '../../bench/families/index.js';
import { Random } from '../../bench/families/random.js';
import { parseJsonModel } from '../../src/io/json/read.js';
import { JsonSeries } from '../../src/io/json/series.js';
import { Template } from '../../src/io/json/template.js';

const MODEL = {
  version: 1,
  name: 'plant: 1',
  sense: 'maximize',
  variables: [
    { name: 'x: 1,', lower: 0, upper: 10 },
    { name: 'version', lower: null, upper: 4, integer: true },
  ],
  objective: { coefficients: { 'x: 1,': 2, version: 1 }, constant: 3 },
  constraints: [{ name: 'plant: 1', coefficients: { 'x: 1,': 0, version: 3 }, lower: 4 }],
  disjunctions: [
    { terms: [[{ coefficients: { 'x: 1,': 1 }, upper: 0 }], [{ coefficients: { 'x: 1,': 1 }, lower: 5 }]] },
  ],
  cones: [
    {
      type: 'power',
      weights: [1, 2],
      rows: [{ coefficients: {}, constant: 9 }, { coefficients: { 'x: 1,': 1 } }, { coefficients: { 'x: 1,': 2 } }],
    },
  ],
};

const templateOf = (text) => Template.of(text, parseJsonModel(text));

function outcome(read) {
  try {
    return read();
  } catch (error) {
    return error.message;
  }
}

test.each(Object.keys(families))('a series of %s models reads as each does alone, and shares its pattern', (name) => {
  const texts = Array.from({ length: 8 }, (_, k) => JSON.stringify({ name: `#${k}`, ...families[name](1, k + 1) }));
  const series = new JsonSeries();
  const problems = texts.map((text) => series.read(text, 'models.jsonl', 1));
  expect(problems).toStrictEqual(texts.map((text) => parseJsonModel(text)));
  expect(problems[7].variableNames).toBe(problems[6].variableNames);
});

test('structures that take turns each get a template', () => {
  const texts = Array.from({ length: 60 }, (_, k) => JSON.stringify(families.jobshop(1 + (k % 3), k)));
  const series = new JsonSeries();
  const problems = texts.map((text) => series.read(text, 'models.jsonl', 1));
  expect(problems).toStrictEqual(texts.map((text) => parseJsonModel(text)));
  for (const k of [57, 58, 59]) expect(problems[k].variableNames).toBe(problems[k - 3].variableNames);
});

test.each([undefined, 1])('a template never reads a changed text otherwise than the reader (indent %s)', (indent) => {
  const text = JSON.stringify(MODEL, null, indent);
  const template = templateOf(text);
  const tokens = [...text.matchAll(/"[^"]*"|-?\d+|null|true/g)];
  const numbers = '0 -0 7 -2.5e-3 1E2 1073741825 1e999 -1e999 01 1. .5 +1 - 0x1 1e null'.split(' ');
  const others = [...numbers, '"7"', '"a\\u0041\\n"', '"a\\x"', '"\t"', '""', '1,"lower":2', '', '1 '];
  const random = new Random(1);
  let filled = 0;
  for (let trial = 0; trial < 4000; trial++) {
    const { 0: token, index } = tokens[random.integer(0, tokens.length - 1)];
    const changed = text.slice(0, index) + others[trial % others.length] + text.slice(index + token.length);
    const problem = template.read(changed);
    if (!problem) continue;
    expect(problem, changed).toStrictEqual(outcome(() => parseJsonModel(changed)));
    filled++;
  }
  expect(filled).toBeGreaterThan(100);
  expect(template.read(`${text}}`)).toBeUndefined();
  expect(template.read(text.slice(0, -1))).toBeUndefined();
});

test('a model whose numbers are more than stored gets no template', () => {
  const condition = { coefficients: { 'x: 1,': 1 }, upper: 3 };
  for (const extra of [
    { logic: [{ require: { atLeast: 1, of: [condition, condition] } }] },
    { parameters: [{ name: 'p', value: 1 }] },
    { objective: { quadratic: [['x: 1,', 'x: 1,', -1]] } },
    { objective: undefined, objectives: [MODEL.objective, MODEL.objective] },
  ])
    expect(templateOf(JSON.stringify({ ...MODEL, ...extra })), Object.keys(extra)[0]).toBeUndefined();
  expect(templateOf(`/* demand: 4 */ ${JSON.stringify(MODEL)}`)).toBeUndefined();
});

test('a bad line in a series is refused with its place, and the series goes on', () => {
  const text = JSON.stringify(MODEL);
  const series = new JsonSeries();
  for (let line = 1; line < 7; line++) series.read(text, 'models.jsonl', line);
  const bad = text.replace('"upper":10', '"upper":-1e999');
  expect(() => series.read(bad, 'models.jsonl', 7)).toThrow(/models\.jsonl.*7.*variables\[0\]\.upper/s);
  expect(series.read(text, 'models.jsonl', 8)).toStrictEqual(parseJsonModel(text));
});
