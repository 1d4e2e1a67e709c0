import type { Box, Program } from '../relax/program.js';
import type { Backend } from './backend.js';
import { solveInDoubles, solveLoaded, toResult } from './continuous.js';
import { OuterApproximation } from './cuts/outer-approximation.js';
import { haltAt, hintsOf, toleranceOf } from './requests.js';
import type { ContinuousRequest, ExactLimits, ExactSession, SessionResult } from './solver.js';
import type { Context } from './verified-lp.js';

export class Session implements ExactSession {
  private readonly program: Program;
  private readonly context: Context;
  private limits: ExactLimits = { deadline: Infinity };
  /** Loaded by the first call that needs it. */
  private outer: OuterApproximation | undefined;

  constructor(backend: Backend, program: Program) {
    this.program = program;
    const limits = (): ExactLimits => this.limits;
    this.context = {
      backend,
      halt: () => haltAt(limits()),
      get tolerance() {
        return toleranceOf(limits());
      },
      literalBounds: true,
    };
  }

  async solve(box: Box, request: ContinuousRequest): Promise<SessionResult> {
    const { context } = this;
    const program = { ...this.program, lower: box.lower, upper: box.upper };
    const hints = hintsOf(program.cones, request);
    const outer = this.enter(box, request);
    if (!outer) return { ...solveInDoubles(context, program, hints), iterations: 0 };
    const before = outer.lp.iterations;
    const result = toResult(
      context,
      program,
      solveLoaded(outer, program.cones, (x) => x, hints),
    );
    const iterations = outer.lp.iterations - before;
    // Presolve and a fresh start may get through where the kept basis and cuts do not.
    return { ...(result.status === 'numerics' ? solveInDoubles(context, program, hints) : result), iterations };
  }

  close(): void {
    this.outer?.lp.dispose();
    this.outer = undefined;
  }

  /** The loaded program with this box; undefined for what simplex cannot take: no columns, or an empty box. */
  private enter({ lower, upper }: Box, limits: ExactLimits): OuterApproximation | undefined {
    this.limits = limits;
    const { rows } = this.program;
    if (lower.length === 0 || isEmpty({ lower, upper }) || (!this.outer && isEmpty(rows))) return undefined;
    // The first cuts must hold in every later box, so they are made with no bounds to lean on.
    this.outer ??= new OuterApproximation(this.context, {
      ...this.program,
      lower: lower.map(() => -Infinity),
      upper: upper.map(() => Infinity),
    });
    this.outer.lp.lower.set(lower);
    this.outer.lp.upper.set(upper);
    return this.outer;
  }
}

function isEmpty({ lower, upper }: Box): boolean {
  for (let j = 0; j < lower.length; j++) {
    if (!(lower[j] <= upper[j]) || lower[j] === Infinity || upper[j] === -Infinity) return true;
  }
  return false;
}
