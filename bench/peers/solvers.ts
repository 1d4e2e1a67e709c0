import loadGlpk, { type GLPK, type LP } from 'glpk.js/node';
import type { Highs } from 'highs';
import { highsData, loadHighs } from '../contest/highs.js';
import { isSide, type Program } from '../contest/program.js';
import { times } from '../families/random.js';
import { ABSOLUTE_GAP } from '../gaps.js';

export type PeerName = 'glpk.js' | 'HiGHS';

/** What a peer claims. `failed` covers every status that answers nothing. */
export type PeerAnswer =
  { status: 'optimal'; objective: number; x: Float64Array } | { status: 'infeasible' | 'timeLimit' | 'failed' };

/** Solves one model that is already in the peer's own data structures. */
export type PreparedSolve = (gap: number, seconds: number) => PeerAnswer;

/** A MILP solver called directly, with its default settings and none of this project's code in the way. */
export type Peer = (milp: Program) => PreparedSolve;

/** Stands for no time limit: HiGHS takes no infinity, and GLPK counts milliseconds in 32 bits. */
const LONGEST_SECONDS: number = 2e6;

export type Peers = Record<PeerName, Peer>;

export async function openPeers(): Promise<Peers> {
  return { 'glpk.js': glpkPeer(await loadGlpk()), HiGHS: highsPeer(await loadHighs()) };
}

/** One instance is kept for all models. */
function highsPeer(highs: Highs): Peer {
  const { modelStatus } = highs.constants;
  const model = highs.createModel();
  model.options.set({ output_flag: false, mip_abs_gap: ABSOLUTE_GAP });
  return (milp) => {
    const data = highsData(highs, milp);
    return (gap, seconds) => {
      model.zeroAllClocks();
      model.options.set({ mip_rel_gap: gap, time_limit: Math.min(seconds, LONGEST_SECONDS) });
      model.passModel(data);
      switch (model.run().modelStatus) {
        case modelStatus.optimal:
          return { status: 'optimal', objective: model.getObjectiveValue(), x: model.getSolution().colValue };
        case modelStatus.infeasible:
          return { status: 'infeasible' };
        case modelStatus.timeLimit:
          return { status: 'timeLimit' };
        default:
          return { status: 'failed' };
      }
    };
  };
}

function glpkPeer(glpk: GLPK): Peer {
  return (milp) => {
    const names = times(milp.cost.length, (j) => `x${j}`);
    const lp = glpkModel(glpk, milp, names);
    return (gap, seconds) => {
      const started = performance.now();
      const tmlim = Math.min(seconds, LONGEST_SECONDS);
      const { result } = glpk.solve(lp, { msglev: glpk.GLP_MSG_OFF, mipgap: gap, tmlim });
      // GLPK says "feasible" both at the gap and at the time limit, so only the clock tells them apart.
      if (performance.now() - started >= 1000 * seconds - 2) return { status: 'timeLimit' };
      if (result.status === glpk.GLP_NOFEAS) return { status: 'infeasible' };
      if (result.status !== glpk.GLP_OPT && result.status !== glpk.GLP_FEAS) return { status: 'failed' };
      const x = Float64Array.from(names, (name) => result.vars[name]);
      return { status: 'optimal', objective: result.z + milp.offset, x };
    };
  };
}

function glpkModel(glpk: GLPK, milp: Program, names: string[]): LP {
  const sides = (lb: number, ub: number): { type: number; lb: number; ub: number } => {
    if (!isSide(lb)) return !isSide(ub) ? { type: glpk.GLP_FR, lb: 0, ub: 0 } : { type: glpk.GLP_UP, lb: 0, ub };
    if (!isSide(ub)) return { type: glpk.GLP_LO, lb, ub: 0 };
    return { type: lb === ub ? glpk.GLP_FX : glpk.GLP_DB, lb, ub };
  };
  return {
    name: 'model',
    objective: {
      name: 'objective',
      direction: milp.sense === 'minimize' ? glpk.GLP_MIN : glpk.GLP_MAX,
      vars: names.map((name, j) => ({ name, coef: milp.cost[j] })),
    },
    subjectTo: milp.rows.map(({ index, value, lower, upper }, i) => ({
      name: `r${i}`,
      vars: index.map((j, e) => ({ name: names[j], coef: value[e] })),
      bnds: sides(lower, upper),
    })),
    bounds: names.map((name, j) => ({ name, ...sides(milp.lower[j], milp.upper[j]) })),
    generals: names.filter((_, j) => milp.integer[j]),
  };
}
