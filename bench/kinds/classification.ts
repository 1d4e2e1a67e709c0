import { atLeast, Draft, equal, type FamilyModel, weighted } from '../families/draft.js';
import { Random, round, times } from '../families/random.js';

const MOST_WEIGHT: number = 10;

/** The cost of a unit of weight, where an error costs 1. */
const PENALTY: number = 0.1;

/** A linear classifier with a hard-margin loss: each sample lies beyond the margin, or counts as one error. */
export function classification(seed: number, samples: number, features: number): FamilyModel {
  const random = new Random(seed);
  const draft = new Draft();
  const weights = times(features, (k) => {
    const weight = draft.variable(`weight${k}`, -MOST_WEIGHT, MOST_WEIGHT);
    const size = draft.variable(`size${k}`, 0, MOST_WEIGHT, PENALTY);
    draft.require(atLeast({ [size]: 1, [weight]: -1 }, 0), atLeast({ [size]: 1, [weight]: 1 }, 0));
    return weight;
  });
  const bias = draft.variable('bias', -MOST_WEIGHT, MOST_WEIGHT);
  const apart = times(features, () => random.real(0.5, 1.3) / Math.sqrt(features));
  const noise = (): number => random.real(-1, 1) + random.real(-1, 1) + random.real(-1, 1);
  for (let i = 0; i < samples; i++) {
    const label = i % 2 ? 1 : -1;
    const signed = apart.map((mean) => round(mean + noise(), 3));
    const error = draft.variable(`error${i}`, 0, 1, 1);
    draft.either(
      [equal({ [error]: 1 }, 0), atLeast({ ...weighted(weights, signed), [bias]: label }, 1)],
      [equal({ [error]: 1 }, 1)],
    );
  }
  return draft.model;
}
