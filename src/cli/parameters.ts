import { InvalidArgumentError, Option } from 'commander';
import { ModelError, OptionError } from '../djc/errors.js';
import { type ParameterValues, instantiate } from '../djc/parameters.js';
import type { Problem } from '../djc/problem.js';

export interface ParameterFlags {
  set?: ParameterValues;
}

const DECIMAL: RegExp = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\s*$/i;

const isVector = (value: unknown): value is number[] => Array.isArray(value) && value.every(Number.isFinite);

/** Brackets are required of a list, since `1,5` may be meant as one and a half. */
function parseValue(text: string): ParameterValues[string] | undefined {
  if (DECIMAL.test(text)) return Number.isFinite(Number(text)) ? Number(text) : undefined;
  try {
    const value: unknown = JSON.parse(text);
    return isVector(value) || (Array.isArray(value) && value.every(isVector)) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** A name may itself hold `=`. */
function parseSetting(text: string, before: ParameterValues = {}): ParameterValues {
  const at = text.lastIndexOf('=');
  if (at < 0) throw new InvalidArgumentError('It must be NAME=VALUE, such as demand=120.');
  const [name, value] = [text.slice(0, at), parseValue(text.slice(at + 1))];
  if (value === undefined) {
    throw new InvalidArgumentError('The value must be a finite number such as 1.5, or a list such as [20,30,50].');
  }
  return Object.fromEntries([...Object.entries(before).filter(([other]) => other !== name), [name, value]]);
}

export const setFlag = (): Option =>
  new Option('--set <name=value>', 'set a parameter to a number or a [list]; may be repeated').argParser(parseSetting);

/** The problem at the values of `--set`. */
export function withParameters(problem: Problem, { set }: ParameterFlags): Problem {
  try {
    return set ? instantiate(problem, set) : problem;
  } catch (error) {
    throw error instanceof ModelError ? new OptionError(`--set: ${error.message}`) : error;
  }
}
