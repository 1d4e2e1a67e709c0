import type { Coefficients, Row } from '../families/draft.js';

export interface Variable {
  name: string;
  lower?: number;
  upper?: number;
  integer?: boolean;
}

/** A linear JSON model. Integers must have both bounds, or the enumeration need not end. */
export interface TinyModel {
  version: 1;
  name?: string;
  sense: 'minimize' | 'maximize';
  variables: Variable[];
  objective: { coefficients: Coefficients; constant?: number };
  constraints: Row[];
  disjunctions: { terms: Row[][] }[];
}

export function boundsAsRow({ name, lower, upper }: Variable): Row {
  return { coefficients: { [name]: 1 }, lower, upper };
}
