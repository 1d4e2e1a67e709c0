import { control } from './control.js';
import { dispatch } from './dispatch.js';
import type { Family } from './draft.js';
import { jobshop } from './jobshop.js';
import { lotsizing } from './lotsizing.js';
import { packing } from './packing.js';
import { piecewise } from './piecewise.js';
import { regression } from './regression.js';
import { relu } from './relu.js';

export type { Family, FamilyModel } from './draft.js';
export { control, dispatch, jobshop, lotsizing, packing, piecewise, regression, relu };

/** The five families whose models are pinned. */
export const coreFamilies = { dispatch, piecewise, control, jobshop, packing } satisfies Record<string, Family>;

/** With three from other fields, which show whether a gain is general. */
export const families = { ...coreFamilies, lotsizing, relu, regression } satisfies Record<string, Family>;

export type FamilyName = keyof typeof families;
