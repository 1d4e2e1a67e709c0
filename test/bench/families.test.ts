import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { coreFamilies, families } from '../../bench/families/index.js';
import { shuffled } from '../../bench/families/shuffle.js';

// Published figures can be compared only while the models stay the same.
const digests = {
  dispatch: '720efc37aed4802b',
  piecewise: 'be9f89fefaa83e31',
  control: '60753088047813ad',
  jobshop: '76055b9231accc97',
  packing: 'de27a2e4829868bb',
};

test.each(Object.entries(coreFamilies))('%s gives the same models as ever', (name, family) => {
  const text = JSON.stringify([family(1, 2), family(7, 907), family(3, 4, 5)]);
  expect(createHash('sha256').update(text).digest('hex').slice(0, 16)).toBe(digests[name]);
});

test.each(Object.entries(families))('%s depends on its seeds and on nothing else', (_name, family) => {
  expect(family(1, 2)).toEqual(family(1, 2));
  expect(family(1, 2)).not.toEqual(family(1, 3));
});

test.each(['variables', 'constraints', 'disjunctions'])('a shuffled model has the same %s in another order', (part) => {
  const model = families.dispatch(1, 2);
  const [given, first, second] = [model, shuffled(model, 0), shuffled(model, 1)].map((each) =>
    each[part].map((item) => JSON.stringify(item)),
  );
  expect(first.toSorted()).toEqual(given.toSorted());
  expect(first).not.toEqual(second);
});
