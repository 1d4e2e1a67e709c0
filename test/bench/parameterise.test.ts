import { expect, test } from 'vitest';
import { batchOf } from '../../bench/batch.js';
import { families } from '../../bench/families/index.js';
import { parameterise } from '../../bench/parameterise.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import { instantiate } from '../../src/djc/parameters.js';

const numbers = ({ lower, upper, cost, constraints, disjunctions }) =>
  JSON.stringify({ lower, upper, cost, constraints, disjunctions }, (_key, value) =>
    typeof value === 'number' ? `${value}` : value,
  );

test.each(Object.entries(families))('each scenario of %s is the model that it stands for', (_name, family) => {
  const models = batchOf(family, 3, 1);
  const { model, csv } = parameterise(models);
  const [names, ...rows] = csv
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const problem = problemFromJson(model);
  const scenarios = rows.map((row) =>
    instantiate(problem, Object.fromEntries(names.map((name, k) => [name, Number(row[k])]))),
  );
  expect(scenarios.map(numbers)).toEqual(models.map((one) => numbers(problemFromJson(one))));
});
