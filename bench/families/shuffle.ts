import type { FamilyModel } from './draft.js';
import { Random } from './random.js';

/** The same model with its variables, rows and disjunctions in a seeded order, so that it shares no pattern. */
export function shuffled(model: FamilyModel, seed: number): FamilyModel {
  const random = new Random(seed);
  const mixed = <T>(items: readonly T[]): T[] => random.permutation(items.length).map((k) => items[k]);
  const { variables, constraints, disjunctions } = model;
  return { ...model, variables: mixed(variables), constraints: mixed(constraints), disjunctions: mixed(disjunctions) };
}
