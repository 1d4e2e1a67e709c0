import { ModelError, quote } from '../errors.js';
import type { ConeType, Level, Problem } from '../problem.js';
import type { OwningModel } from './owner.js';
import { PARAMETERS, type ParameterLeaf, type Scalar, type VariableLeaf, VARIABLES } from './scalar.js';
import type { AccSolutionStatus, Solution } from './solution.js';
import type { Statement } from './statement.js';

/** One entry of a constraint. The sides of an entry of a cone are infinite. */
export interface Row {
  readonly name: string | undefined;
  entry: Scalar;
  readonly lower: Scalar;
  readonly upper: Scalar;
  removed: boolean;
  /** Among the constraints of the last compiled problem, or the rows of its cone; −1 if it is not in the problem. */
  position: number;
  /** For an entry of a cone, that cone's place in the last compiled problem. */
  cone?: number;
}

export interface StoredCone {
  readonly name: string | undefined;
  readonly type: ConeType;
  readonly weights: readonly number[] | undefined;
  readonly rows: readonly Row[];
}

export interface StoredObjective extends Level {
  readonly entry: Scalar;
}

export function soleObjective(sense: Level['sense'], entry: Scalar): StoredObjective {
  return { sense, entry, absoluteLoss: 0, relativeLoss: 0 };
}

export function newRow(name: string | undefined, entry: Scalar, lower: Scalar, upper: Scalar): Row {
  return { name, entry, lower, upper, removed: false, position: -1 };
}

/** Everything that a model holds. Expressions reach their model through it. */
export class Store {
  readonly model: OwningModel;
  readonly name: string | undefined;
  /** At least one, the most important first. */
  objectives: readonly StoredObjective[] = [soleObjective('minimize', 0)];
  readonly variables: Map<string, VariableLeaf> = new Map();
  readonly parameters: Map<string, ParameterLeaf> = new Map();
  readonly rows: Row[] = [];
  readonly cones: StoredCone[] = [];
  /** For each variable whose domain is a cone, its entry of that cone. */
  readonly domainRows: Map<VariableLeaf, Row> = new Map();
  readonly disjunctions: { readonly name: string | undefined; readonly terms: readonly Statement[] }[] = [];
  readonly rules: { readonly name: string | undefined; readonly term: Statement }[] = [];
  /** Dropped at every change but one to the value of a parameter. */
  compiled: Problem | undefined;
  /** Of the last solve. */
  solution: Solution | undefined;
  accepted: AccSolutionStatus = 'Optimal';

  constructor(model: OwningModel, name: string | undefined) {
    this.model = model;
    this.name = name;
  }

  addVariable(name: string, lower: Scalar, upper: Scalar, integer: boolean): VariableLeaf {
    const index = this.variables.size;
    const leaf: VariableLeaf = {
      kind: 'variable',
      content: VARIABLES,
      index,
      name,
      lower,
      upper,
      integer,
      start: undefined,
    };
    this.variables.set(name, leaf);
    return leaf;
  }

  addParameter(name: string, value: number): ParameterLeaf {
    const leaf: ParameterLeaf = { kind: 'parameter', content: PARAMETERS, index: this.parameters.size, name, value };
    this.parameters.set(name, leaf);
    return leaf;
  }

  /** Throws if any of the parts has a variable or parameter of another model. */
  requireOwn(parts: readonly { readonly store: Store | undefined }[]): void {
    const other = parts.find(({ store }) => store && store !== this)?.store;
    if (!other) return;
    const which = other.name === undefined ? '' : `, ${quote(other.name)}`;
    throw new ModelError(`this has variables or parameters of another model${which}`);
  }
}
