import { type CheckReport, checkResult } from '../djc/check.js';
import { ModelError } from '../djc/errors.js';
import { FileError } from '../io/errors.js';
import { inputName } from '../io/node/files.js';
import { readProblem, readSolution } from '../io/node/index.js';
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

export async function checkCommand(
  model: string,
  result: string,
  { format, encoding, json, quiet, set }: InputFlags & { json?: boolean },
): Promise<number> {
  refuseSharedInput([model, result]);
  const problem = withParameters(await readProblem(model, { format, encoding, onWarning: warn }), { set });
  let report: CheckReport;
  try {
    report = checkResult(problem, await readSolution(result, { onWarning: warn }));
  } catch (error) {
    throw error instanceof ModelError ? new FileError(inputName(result), undefined, error.message) : error;
  }
  const right = report.violations.length === 0;
  if (json) await print([JSON.stringify(report)]);
  else if (!quiet || !right) await print(describe(report));
  return right ? EXIT.done : EXIT.failed;
}
