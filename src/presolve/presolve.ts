import type { Minimisation } from '../djc/minimisation.js';
import { reduceBounds } from './bounds.js';
import { tightenCoefficients } from './coefficients.js';
import { fixDominated } from './dominated.js';
import { Edit } from './edit.js';
import type { Reduction } from './edit.js';
import { shiftOrigins } from './origins.js';
import { mergeColumns, mergeRows } from './parallel.js';
import { rebuild } from './rebuild.js';
import type { Reduced } from './rebuild.js';
import { roundSides } from './steps.js';
import { substituteVariables } from './substitution.js';
import { recoverDisjunctions } from './switches.js';
import { reduceTerms } from './terms.js';

/** The reductions of one stage work on one edit. The model is rebuilt after each stage that changes it. */
export type Stages = readonly (readonly Reduction[])[];

/** What the search relies on: near origins, whole bounds on integers, and no crossed bounds. */
export const ESSENTIAL: Stages = [[shiftOrigins], [reduceBounds, reduceTerms, roundSides]];

export const ALL: Stages = [
  [shiftOrigins],
  [reduceBounds, reduceTerms, fixDominated, mergeRows, roundSides],
  [substituteVariables],
  [mergeColumns],
  [recoverDisjunctions],
  [tightenCoefficients],
];

const MOST_ROUNDS: number = 8;
/** Another round is worth its time only if the last removed this share of the model. */
const LEAST_PROGRESS: number = 0.002;

function extent({ cost, constraints, disjunctions }: Minimisation): number {
  return cost.length + constraints.count + disjunctions.conditions.count;
}

/** A model, made smaller step by step. */
export class Presolved implements Reduced {
  infeasible: boolean = false;
  /** How many passes over the model have been made. */
  passes: number = 0;
  private readonly steps: Reduced[] = [];

  constructor(
    public model: Minimisation,
    private readonly tolerance: number,
  ) {}

  /** An edit of the model as it stands. */
  edit(): Edit {
    return new Edit(this.model, this.tolerance);
  }

  /** Takes one more step, which the caller has made from `model`. */
  push(step: Reduced): void {
    this.steps.push(step);
    this.model = step.model;
    this.passes += 3;
  }

  /** Yields after each stage, so that the caller can pause or stop. The model is usable at each. */
  *reduce(stages: Stages): Generator<void> {
    let edit = this.edit();
    for (let round = 0, idle = 0, before = Infinity; round < MOST_ROUNDS; round++) {
      const size = extent(this.model);
      if (before - size < LEAST_PROGRESS * size && size > 500) return;
      before = size;
      for (const stage of stages) {
        for (const reduction of stage) if (!edit.infeasible) reduction(edit);
        this.passes++;
        this.infeasible = edit.infeasible;
        idle = edit.changed ? 0 : idle + 1;
        if (this.infeasible || idle === stages.length) return;
        if (!edit.changed) continue;
        this.push(rebuild(edit));
        edit = this.edit();
        yield;
      }
    }
  }

  restore(x: Float64Array): Float64Array {
    return this.steps.reduceRight((point, step) => step.restore(point), x);
  }

  project(x: Float64Array): Float64Array {
    return this.steps.reduce((point, step) => step.project(point), x);
  }
}
