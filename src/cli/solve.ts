import type { Job, Outcome, RunSettings } from '../batch/job.js';
import { Thread } from '../batch/node/thread.js';
import { threadedCrew } from '../batch/node/threaded.js';
import { runnerOf } from '../batch/run/runner.js';
import { HullboundError } from '../djc/errors.js';
import { SolveLog, describeSize } from '../djc/log/solve-log.js';
import type { Problem } from '../djc/problem.js';
import type { Progress, Result } from '../djc/result.js';
import { inputName, writeText } from '../io/node/files.js';
import { readProblem, writeSolution } from '../io/node/index.js';
import { solutionFormatOf } from '../io/solution.js';
import { commandEngines } from './engines.js';
import { checkOutputs, jobOptionsFrom, refuseSharedInput, writeAndTell } from './files.js';
import type { InputFlags, SolverFlags } from './flags.js';
import { catchInterrupt } from './interrupt.js';
import { withParameters } from './parameters.js';
import { summarise } from './summary.js';
import { EXIT, log, print, warn } from './terminal.js';
import { VERSION } from './version.js';

interface SolveFlags extends InputFlags, SolverFlags {
  json?: boolean;
  solution?: string;
  report?: string;
}

/** On a thread, so that Ctrl-C is heard even inside a long simplex run. Undefined if it was stopped with nothing to say. */
export async function solveOnThread(
  problem: Problem,
  settings: RunSettings,
  quiet?: boolean,
): Promise<Result | undefined> {
  async function* jobs(): AsyncGenerator<Job> {
    yield { kind: 'problem', problem };
  }
  let outcome: Outcome | undefined;
  for await (outcome of runnerOf(threadedCrew(commandEngines(quiet), 1), 1, problem)(jobs(), settings));
  if (outcome?.status === 'error') throw new HullboundError(outcome.message);
  return outcome;
}

export async function solveCommand(file: string, flags: SolveFlags): Promise<number> {
  const { format, encoding, solution, report, quiet } = flags;
  if (solution !== undefined) solutionFormatOf(solution);
  refuseSharedInput([file, flags.start]);
  checkOutputs([solution, report], [file]);
  Thread.startIdle(1);

  const options = await jobOptionsFrom(flags);
  const warnings: string[] = [];
  const read = await readProblem(file, { format, encoding, onWarning: (warning) => warnings.push(warning) });
  const problem = withParameters(read, flags);
  const reports = report === undefined ? undefined : await import('../report/index.js');
  const trace = reports && new reports.Trace();
  const interrupt = catchInterrupt();
  const table = quiet ? undefined : new SolveLog(log);
  if (table) [`hullbound ${VERSION}`, `${inputName(file)}: ${describeSize(problem)}`].forEach(log);
  warnings.forEach(warn);

  function onProgress(progress: Progress): void {
    table?.update(progress);
    trace?.add(progress);
  }
  const result = await solveOnThread(problem, { options, signal: interrupt.signal, onProgress }, quiet);
  table?.finish();
  if (!result) {
    log('Interrupted before there was a result.');
    return interrupt.status ?? EXIT.failed;
  }
  result.warnings?.forEach(warn);
  if (warnings.length > 0) result.warnings = warnings.concat(result.warnings ?? []);

  // Each is tried even if the other fails, so that a long solve is not lost.
  const printed = print(flags.json ? [JSON.stringify(result)] : summarise(problem, result));
  await printed.catch(() => {});
  if (solution !== undefined) await writeAndTell(solution, quiet, () => writeSolution(result, solution));
  if (report !== undefined && reports && trace) {
    const page = reports.solveReport(problem, result, trace, inputName(file));
    await writeAndTell(report, quiet, () => writeText(report, [page]));
  }
  await printed;
  return interrupt.status ?? EXIT.done;
}
