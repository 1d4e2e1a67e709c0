import { describe, expect, test, vi } from 'vitest';
import { enumerate } from '../../bench/oracle/enumerate.js';
import { KINDS, tinyModel } from '../../bench/oracle/models.js';
import { FEATURES } from '../../src/djc/options.js';
import { Kernel } from '../../src/search/kernel.js';
import { CHOICE_KINDS, choiceModel, sideBySide } from '../support/choice-models.js';
import { coreOf } from '../support/core.js';
import { expectProof } from '../support/exactly.js';
import { DEVICES } from '../support/solving.js';

const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const withTruth = (model) => ({ model, truth: enumerate(model) });

const MODELS = [
  ...Object.keys(CHOICE_KINDS).flatMap((kind) => times(3, (seed) => choiceModel(kind, 20 + seed))),
  ...times(10, (index) => tinyModel('switched', 3, index)),
  ...times(10, (index) => tinyModel('plain', 3, index)),
  ...times(6, (index) =>
    sideBySide(tinyModel('seconds', 3, index), { ...tinyModel('plain', 4, index), sense: 'minimize' }),
  ),
].map(withTruth);

/** Most techniques wait until the search has done some work, which a model that can be enumerated never needs. */
async function expectLateProof({ model, truth }, options) {
  const { take } = Kernel;
  const spy = vi.spyOn(Kernel, 'take').mockImplementationOnce(() => {
    const kernel = take();
    kernel.calls.addWork(2e8);
    return kernel;
  });
  await expectProof(model, options, truth).finally(() => spy.mockRestore());
}

/** What the log shows of a technique that has been at work. */
const SIGNS = {
  presolve: /^Presolve: (\d+) → (?!\1 )/m,
  parts: /independent parts/,
  restarts: /^Restart/m,
  learning: /^propagation/m,
  rounding: /^rounding/m,
  pinning: /^pinning/m,
  diving: /^diving/m,
  neighbourhoods: /neighbourhood/,
};
/** Some engine must bound the nodes, and some techniques are a part of others. */
const NEEDS = {
  batching: ['firstOrder'],
  learning: ['propagation'],
  jumping: ['propagation', 'learning'],
  resources: ['propagation', 'learning'],
  probing: ['propagation'],
  restarts: ['propagation'],
};

describe.each(FEATURES)('%s agrees with exact enumeration', (feature) => {
  const used = [feature, 'tableau', ...(NEEDS[feature] ?? [])];
  const device = used.includes('firstOrder') ? 'cpu' : 'auto';

  test('alone', async () => {
    const log = [];
    const onProgress = ({ note, foundBy }) => log.push(note ?? foundBy);
    const disable = FEATURES.filter((other) => !used.includes(other));
    for (const known of MODELS) {
      await expectProof(known.model, { device, disable, onProgress }, known.truth);
      await expectLateProof(known, { device, disable, onProgress });
    }
    expect([...new Set(log)].join('\n')).toMatch(SIGNS[feature] ?? /the tree/);
  });

  test('switched off', async () => {
    for (const known of MODELS) await expectLateProof(known, { device, disable: [feature] });
  });
});

test('feasibility jumps by themselves end at solutions, and at none of an infeasible model', () => {
  let found = 0;
  for (const { model, truth } of MODELS) {
    const core = coreOf(model);
    if (core.isDone || !core.calls.jump(core.work + 1e7) || !core.offer(core.point, 'jumping')) continue;
    expect(truth.status, model.name).not.toBe('infeasible');
    found++;
  }
  expect(found).toBeGreaterThan(MODELS.length / 2);
});

test('with every technique off, the search agrees with exact enumeration', async () => {
  for (const { model, truth } of MODELS) await expectProof(model, { disable: FEATURES }, truth);
});

test.each(Object.keys(KINDS))('models of the kind %s agree with exact enumeration on each device', async (kind) => {
  for (let index = 0; index < 100; index++) {
    const { model, truth } = withTruth(tinyModel(kind, 5, index));
    for (const device of DEVICES) await expectProof(model, { device }, truth);
  }
});
