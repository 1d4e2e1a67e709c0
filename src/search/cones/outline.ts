import type { LinearProgram } from '../../exact/backend.js';
import { Lifting } from '../../exact/cuts/lifting.js';
import type { Hull } from '../../relax/hull.js';
import { buildHull } from '../bounding/hull.js';
import { type Outline, Tangents } from '../bounding/tangents.js';
import type { Core } from '../core/core.js';
import { Gradients } from './gradients.js';
import { Margins } from './margins.js';
import { withPerspectives } from './perspective.js';
import { readRoot } from './root.js';
import { Minimiser } from './smooth/minimiser.js';

export interface Linearised {
  readonly hull: Hull;
  /** The hull without its cones, and after its columns and rows those that the cones are lifted with. */
  readonly lp: LinearProgram;
  /** Makes what adds the cones' cuts, once the kernel has the LP. */
  readonly outline?: () => Outline;
}

/** The hull of a root that has just been probed, and the way in which an LP stands for its cones. */
export function linearise(core: Core): Linearised {
  const { formulation, run, calls } = core;
  const margins = core.model.cones.length > 0 ? new Margins(formulation) : undefined;
  let hull = buildHull(core, margins?.variables);
  if (!margins) return { hull, lp: hull.program };
  if (run.uses('perspective') && calls.openChoices() > 0) {
    const root = readRoot(core);
    const minimiser = Minimiser.of(formulation, root, calls.addWork);
    const guide = minimiser ? new Float64Array(formulation.variables) : core.goal.point;
    if (guide) minimiser?.lagrangian.write(guide, root.bounds);
    // Gradients have the perspectives in them, but the other engines see only the hull's cones.
    if (!minimiser || run.waves || !run.uses('tableau')) hull = withPerspectives(core, hull, root, guide);
    const lp = hull.program;
    if (minimiser) return { hull, lp, outline: () => new Gradients(core, root, lp.cost.length, minimiser) };
  }
  const { lp, cones } = new Lifting(hull.program, true);
  return { hull, lp, outline: () => new Tangents(core, cones, margins) };
}
