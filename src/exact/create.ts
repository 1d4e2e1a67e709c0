import type { Backend } from './backend.js';
import { solveContinuous } from './continuous.js';
import { solveMixed } from './fallback.js';
import { haltAt, hintsOf, toleranceOf } from './requests.js';
import { Session } from './session.js';
import type { ExactLimits, ExactSolver } from './solver.js';
import type { Context } from './verified-lp.js';

/**
 * The verifying layer over an engine. It keeps nothing between calls, so no solve can change another's answer; a session
 * keeps its own basis and cuts. Calls block the thread, but read the clock and `signal.aborted` at each simplex iteration.
 */
export function createExactSolver(backend: Backend): ExactSolver {
  const context = (limits: ExactLimits): Context => ({
    backend,
    halt: () => haltAt(limits),
    tolerance: toleranceOf(limits),
  });
  return {
    name: backend.name,
    async solveContinuous(program, request) {
      return solveContinuous(context(request), program, hintsOf(program.cones, request));
    },
    async solveMixed(program, integer, request) {
      return solveMixed(context(request), program, integer, request);
    },
    open: (program) => new Session(backend, program),
  };
}
