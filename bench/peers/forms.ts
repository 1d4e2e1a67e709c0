import type { JsonModel } from 'hullbound';
import { inForm } from '../contest/forms.js';
import { type Program, programOf } from '../contest/program.js';
import type { PeerName } from './solvers.js';

/** A peer with one way of writing disjunctions as a MILP. */
export interface PeerForm {
  label: string;
  peer: PeerName;
  milp: 'big-M' | 'hull';
}

export const FORMS: readonly PeerForm[] = (['glpk.js', 'HiGHS'] as const).flatMap((peer) => [
  { label: `${peer} big-M`, peer, milp: 'big-M' },
  { label: `${peer} hull`, peer, milp: 'hull' },
]);

export function milpOf(model: JsonModel, { milp }: Pick<PeerForm, 'milp'>): Program {
  const program = inForm(programOf(model), milp);
  if (!program) throw new Error(`the ${milp} form needs bounds on every variable of a disjunction`);
  return program;
}
