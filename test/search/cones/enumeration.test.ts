import { describe, test } from 'vitest';
import { times } from '../../exact/support.js';
import { DEVICES, expectOptimum, solveJson } from '../../support/solving.js';
import { TYPES, conesInTerms, disguised, enumerated, onOffUnits, portfolio } from './models.js';

async function expectAsEnumerated(model, variants) {
  const optimum = await enumerated(model);
  for (const options of variants) expectOptimum(await solveJson(model, options), optimum);
  expectOptimum(await solveJson(disguised(model, 1)), optimum);
}

const ON_EACH = DEVICES.map((device) => ({ device }));
const WITH_AND_WITHOUT = [
  ...ON_EACH,
  { disable: ['perspective'] },
  { disable: ['presolve'] },
  { disable: ['tableau'] },
];

describe.each(TYPES)('%s cones', (type) => {
  const seeds = times(3, (k) => 8 * k + TYPES.indexOf(type));

  test.each(['bounded', 'free'])('in terms over %s variables give the best choice of terms', async (kind) => {
    for (const seed of seeds) await expectAsEnumerated(conesInTerms(seed, type, kind === 'free'), ON_EACH);
  });

  test('as the costs of on/off units give the best choice of units', async () => {
    for (const seed of seeds) await expectAsEnumerated(onOffUnits(seed, type), WITH_AND_WITHOUT);
  });
});

test.each(['norm', 'square', 'limit'])(
  'a portfolio with its risk as a %s holds the best choice of assets',
  async (risk) => {
    for (let seed = 0; seed < 10; seed++) await expectAsEnumerated(portfolio(seed, risk), WITH_AND_WITHOUT);
  },
);

test('a hull whose scratch memory ends within a word is built', async () => {
  await expectAsEnumerated(conesInTerms(117, 'dualPower', false), [{ device: 'cpu' }]);
});
