import { describeValue, OptionError, quote } from '../errors.js';
import type { SolveOptions } from '../options.js';

type Numeric = 'timeLimit' | 'nodeLimit' | 'gap' | 'absoluteGap' | 'feasibilityTolerance';

/** The options for which Fusion has a parameter of the same meaning. */
const SOLVER_PARAMS: ReadonlyMap<string, Numeric> = new Map([
  ['mioMaxTime', 'timeLimit'],
  ['optimizerMaxTime', 'timeLimit'],
  ['mioMaxNumBranches', 'nodeLimit'],
  ['mioTolRelGap', 'gap'],
  ['mioTolAbsGap', 'absoluteGap'],
  ['mioTolFeas', 'feasibilityTolerance'],
]);

/** Sets the option that one of Fusion's parameters stands for. Its range is checked with the other options of a solve. */
export function setParam(settings: SolveOptions, name: string, given: number | string): void {
  const option = SOLVER_PARAMS.get(name);
  if (!option) {
    const known = [...SOLVER_PARAMS.keys()].join(', ');
    throw new OptionError(`the solver has no parameter ${quote(String(name))}; it has ${known}`);
  }
  const value = typeof given === 'string' && given.trim() !== '' ? Number(given) : given;
  if (typeof value !== 'number' || !Number.isFinite(value)) {
    throw new OptionError(`${name} must be a number, found ${describeValue(given)}`);
  }
  // In Fusion a negative limit is no limit.
  if (value < 0 && (option === 'timeLimit' || option === 'nodeLimit')) delete settings[option];
  else settings[option] = value;
}
