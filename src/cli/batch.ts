import { FollowingController } from '../batch/run/following-controller.js';
import type { BatchResult, Job, JobOptions, Runner } from '../batch/job.js';
import { nodeEngines } from '../batch/node/platform.js';
import { warmThreads } from '../batch/node/placement.js';
import { TINY_BYTES, localRunner } from '../batch/node/threaded.js';
import { OptionError } from '../djc/errors.js';
import { STANDARD_STREAM, inputName, writeText } from '../io/node/files.js';
import type { BatchReport } from '../report/batch.js';
import type { Setting } from '../report/scenarios.js';
import { BatchLog } from './batch-log.js';
import { namesOf, pickNames } from './columns.js';
import { commandEngines } from './engines.js';
import { checkOutputs, jobOptionsFrom, refuseSharedInput, statOf, writeAndTell } from './files.js';
import type { SolverFlags } from './flags.js';
import { catchInterrupt } from './interrupt.js';
import { LineWriter, type Sink, standardOutput } from './output.js';
import { JSON_LINES, type ResultFormat } from './result-format.js';
import { EXIT, log, warn } from './terminal.js';
import { type Work, type WorkFlags, findWork, lookAhead, settingOf } from './work.js';

interface BatchFlags extends WorkFlags, SolverFlags {
  outFormat?: 'jsonl' | 'csv';
  variables?: string[];
  report?: string;
  resume?: boolean;
  overwrite?: boolean;
}

function checkCall(inputs: readonly string[], { scenarios, start, out, report, resume, overwrite }: BatchFlags): void {
  refuseSharedInput([...inputs, scenarios, start]);
  checkOutputs([out, report], [...inputs, scenarios, start]);
  if (scenarios !== undefined && inputs.length > 1) throw new OptionError('--scenarios takes one model');
  if (out === undefined && (resume || overwrite)) {
    throw new OptionError(`${resume ? '--resume' : '--overwrite'} needs --out with the name of a file`);
  }
  if (out && /\.gz$/i.test(out)) throw new OptionError('--out writes plain text; leave it out and pipe to gzip');
}

/** Of flags that are allowed, and unlikely to do what was meant. */
function warnOfCall({ out, outFormat, variables, scenarios, report, duals, solutions }: BatchFlags): void {
  if (outFormat === undefined && out && /\.csv$/i.test(out)) {
    warn(`${out} gets lines of JSON; give --out-format csv for a table`);
  }
  if (outFormat === 'csv' && (duals || solutions)) {
    warn(`CSV has no columns for ${duals ? '--duals' : '--solutions'}; --out-format jsonl keeps them`);
  }
  if (variables && outFormat !== 'csv' && (scenarios === undefined || report === undefined)) {
    warn('--variables has an effect only with --out-format csv, or on the --report of --scenarios');
  }
}

function columnsOf({ first, base }: Work, { variables }: BatchFlags): string[] {
  const known = first ? namesOf(first) : [];
  return variables ? pickNames(variables, known, base !== undefined) : known;
}

async function openFormat(work: Work, flags: BatchFlags): Promise<ResultFormat> {
  if (flags.outFormat !== 'csv') return JSON_LINES;
  const { ResultTable } = await import('./result-table.js');
  const { parameters = [] } = work;
  return new ResultTable({ parameters, variables: columnsOf(work, flags), chosen: flags.variables !== undefined });
}

async function openReport(work: Work, flags: BatchFlags): Promise<BatchReport | undefined> {
  if (flags.report === undefined) return undefined;
  const { BatchReport } = await import('../report/index.js');
  const { base, first } = work;
  // The report's decisions already tell which named terms hold.
  const scenarioColumns = base && (flags.variables ? columnsOf(work, flags) : namesOf(base, false));
  return new BatchReport({ model: first, scenarioColumns });
}

async function openSink(
  work: Work,
  options: JobOptions,
  flags: BatchFlags,
  format: ResultFormat,
  onKept: (result: BatchResult) => Promise<void>,
): Promise<Sink> {
  const { out, resume, overwrite, encoding, set, outFormat, variables } = flags;
  if (out === undefined) {
    if (format.header !== undefined) await standardOutput.write(`${format.header}\n`);
    return standardOutput;
  }
  const { openOutput } = await import('./resume.js');
  // The engines are left out: any of them gives an answer within the gap, and a run may move to another machine.
  const {
    device: _device,
    adapter: _adapter,
    exact: _exact,
    nodeMemory: _nodeMemory,
    disable: _disable,
    ...deciding
  } = options;
  return openOutput({
    path: out,
    mode: resume ? 'resume' : overwrite ? 'overwrite' : 'new',
    inputs: work.files,
    options: { ...deciding, format: flags.format, encoding, set, ...(outFormat === 'csv' && { outFormat, variables }) },
    format,
    onKept,
  });
}

async function openRunner(
  { files }: Work,
  { threads = nodeEngines.platform.cores, redis, quiet, device }: BatchFlags,
): Promise<Runner> {
  if (redis !== undefined) return (await import('../cluster/client.js')).redisRunner(redis, { warn });
  const engines = commandEngines(quiet);
  // Threads that the batch is sure to use load while this one gets ready.
  const bytes = statOf(files[0])?.size ?? 0;
  if (threads > 1 && bytes > TINY_BYTES) warmThreads(Math.min(threads, Math.ceil(bytes / TINY_BYTES)), engines, device);
  return localRunner(engines, threads);
}

/** The jobs, with the setting of each put in a queue from which its result takes it. */
async function* queueing(jobs: AsyncIterable<Job>, settings: (Setting | undefined)[]): AsyncGenerator<Job> {
  for await (const job of jobs) {
    settings.push(settingOf(job));
    yield job;
  }
}

export async function batchCommand(inputs: string[], given: BatchFlags): Promise<number> {
  const flags = given.out === STANDARD_STREAM ? { ...given, out: undefined } : given;
  checkCall(inputs, flags);
  warnOfCall(flags);
  let work = await findWork(inputs, flags);
  const runner = await openRunner(work, flags);
  const options = await jobOptionsFrom(flags);
  const needsNames = flags.outFormat === 'csv' || flags.report !== undefined || (work.base && flags.set);
  if (needsNames) work = await lookAhead(work, flags);
  const format = await openFormat(work, flags);
  const report = await openReport(work, flags);
  const progress = new BatchLog(!!flags.quiet);
  const settings: (Setting | undefined)[] = [];
  const jobs = needsNames ? queueing(work.jobs, settings) : work.jobs;
  const sink = await openSink(work, options, flags, format, async (kept) => {
    await jobs.next();
    const setting = settings.shift();
    progress.tally(kept);
    report?.add(kept, setting, format.abridges);
  });

  const interrupt = catchInterrupt();
  const stop = new FollowingController(interrupt.signal);
  const output = new LineWriter(sink, () => stop.abort());
  if (progress.showsBar)
    work.estimateCount().then(
      (total) => (progress.total = total),
      () => {},
    );
  progress.start();
  try {
    for await (const outcome of runner(jobs, { options, base: work.base, signal: stop.signal })) {
      const result = { index: progress.done, ...outcome };
      const setting = settings.shift();
      await output.write(format.write(result, setting));
      progress.add(result);
      report?.add(result, setting);
    }
  } finally {
    progress.stop();
    await output.close();
  }

  format.finish?.();
  progress.summarise();
  if (report) {
    const page = report.html(inputs.map(inputName).join(', '), progress.seconds);
    await writeAndTell(flags.report!, flags.quiet, () => writeText(flags.report!, [page]));
  }
  if (interrupt.status && !flags.quiet) log(`Interrupted.${flags.out ? ' --resume goes on from here.' : ''}`);
  return interrupt.status ?? (progress.errors > 0 ? EXIT.failed : EXIT.done);
}
