import { type CheckReport, checkResult } from '../djc/check.js';
import { ModelError } from '../djc/errors.js';
import { isObject } from '../djc/json/values.js';
import type { Problem } from '../djc/problem.js';
import type { Result } from '../djc/result.js';
import { FileError } from '../io/errors.js';
import { inputName } from '../io/node/files.js';
import { readProblem, readSolution } from '../io/node/index.js';
import type { SolutionFile } from '../io/solutions/entries.js';
import { allowForPrinting } from '../io/solutions/printed.js';
import { refuseSharedInput } from './files.js';
import type { InputFlags } from './flags.js';
import { count, counted, real } from '../report/format.js';
import { withParameters } from './parameters.js';
import { EXIT, print, warn } from './terminal.js';

const MOST_VIOLATIONS: number = 20;

function describe({ objective, violations }: CheckReport): string[] {
  if (violations.length === 0) return [`The point is feasible, with objective ${real(objective)}.`];
  const more = violations.length - MOST_VIOLATIONS;
  return [
    `The result is wrong: ${counted(violations.length, 'violation')}.`,
    ...violations.slice(0, MOST_VIOLATIONS).map(({ message }) => `  ${message}`),
    ...(more > 0 ? [`  and ${count(more)} more, which --json lists`] : []),
  ];
}

interface CheckFlags extends InputFlags {
  json?: boolean;
  feasibilityTolerance?: number;
}

/** Only JSON says which named terms are true. For another file, the solver chooses them, with the point fixed. */
async function withTruth(problem: Problem, file: SolutionFile): Promise<SolutionFile & Pick<Result, 'truth'>> {
  const values = new Map(Object.entries(file.values ?? {}));
  const fix = (bound: number, j: number): number => values.get(problem.variableNames[j]) ?? bound;
  const { solveOnThread } = await import('./solve.js');
  const fixed = { ...problem, lower: problem.lower.map(fix), upper: problem.upper.map(fix) };
  const result = await solveOnThread(fixed, { options: { device: 'exact', feasibilityTolerance: problem.tolerance } });
  return { ...file, truth: result?.truth };
}

async function check(given: Problem, solution: unknown): Promise<CheckReport> {
  if (!isObject(solution) || solution.truth != null) return checkResult(given, solution);
  const [problem, file] = allowForPrinting(given, solution as unknown as SolutionFile);
  const report = checkResult(problem, file);
  const restsOnChoices =
    problem.logic?.choices.some((column) => column >= 0) &&
    report.violations.some(({ kind }) => kind === 'logic' || kind === 'disjunction');
  return restsOnChoices ? checkResult(problem, await withTruth(problem, file)) : report;
}

export async function checkCommand(model: string, result: string, flags: CheckFlags): Promise<number> {
  const { format, encoding, json, quiet, set, feasibilityTolerance } = flags;
  refuseSharedInput([model, result]);
  const read = withParameters(await readProblem(model, { format, encoding, onWarning: warn }), { set });
  const problem = feasibilityTolerance === undefined ? read : { ...read, tolerance: feasibilityTolerance };
  let report: CheckReport;
  try {
    report = await check(problem, await readSolution(result, { onWarning: warn }));
  } catch (error) {
    throw error instanceof ModelError ? new FileError(inputName(result), undefined, error.message) : error;
  }
  const right = report.violations.length === 0;
  if (json) await print([JSON.stringify(report)]);
  else if (!quiet || !right) await print(describe(report));
  return right ? EXIT.done : EXIT.failed;
}
