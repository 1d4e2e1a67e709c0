import { FollowingController } from '../batch/run/following-controller.js';
import { runnerFor } from '../batch/run/in-thread.js';
import type { BatchResult, Job, JobOptions, Runner } from '../batch/job.js';
import { nodeEngines } from '../batch/node/platform.js';
import { Thread } from '../batch/node/thread.js';
import { TINY_BYTES } from '../batch/node/threaded.js';
import { OptionError } from '../djc/errors.js';
import type { Problem } from '../djc/problem.js';
import { STANDARD_STREAM, inputName, writeText } from '../io/node/files.js';
import { readProblem } from '../io/node/index.js';
import { BatchLog } from './batch-log.js';
import { economiseCompiler } from './compiler.js';
import { checkOutputs, jobOptionsFrom, refuseSharedInput, statOf, writeAndTell } from './files.js';
import type { SolverFlags } from './flags.js';
import { type BatchInputFlags, countLines, countModels, fileJobs, listFiles, scenarioJobs } from './inputs.js';
import { catchInterrupt } from './interrupt.js';
import { LineWriter, type Sink, standardOutput } from './output.js';
import { EXIT, log, warn } from './terminal.js';

interface BatchFlags extends BatchInputFlags, SolverFlags {
  scenarios?: string;
  out?: string;
  report?: string;
  resume?: boolean;
  overwrite?: boolean;
}

interface Work {
  /** Every file that the jobs come from. */
  readonly files: readonly string[];
  readonly jobs: AsyncIterable<Job>;
  readonly base?: Problem;
  estimateCount(): Promise<number>;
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

async function findWork(inputs: readonly string[], flags: BatchFlags): Promise<Work> {
  const { scenarios, format, encoding } = flags;
  if (scenarios === undefined) {
    const files = await listFiles(inputs, flags.out);
    return { files, jobs: fileJobs(files, flags), estimateCount: () => countModels(files, flags) };
  }
  const base = await readProblem(inputs[0], {
    format: format === 'jsonl' ? 'json' : format,
    encoding,
    onWarning: warn,
  });
  const estimateCount = async (): Promise<number> => (await countLines(scenarios)) - 1;
  return { files: [inputs[0], scenarios], jobs: scenarioJobs(scenarios, base, flags), base, estimateCount };
}

async function openSink(
  work: Work,
  options: JobOptions,
  flags: BatchFlags,
  onKept: (result: BatchResult) => void,
): Promise<Sink> {
  const { out, resume, overwrite, format, encoding } = flags;
  if (out === undefined) return standardOutput;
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
    options: { ...deciding, format, encoding },
    onKept,
  });
}

async function openRunner(
  { files }: Work,
  { threads = nodeEngines.platform.cores, redis }: BatchFlags,
): Promise<Runner> {
  if (redis !== undefined) return (await import('../cluster/client.js')).redisRunner(redis, { warn });
  // Threads that the batch is sure to use load while this one gets ready.
  const bytes = statOf(files[0])?.size ?? 0;
  if (threads > 1 && bytes > TINY_BYTES) Thread.startIdle(Math.min(threads, Math.ceil(bytes / TINY_BYTES)));
  economiseCompiler(threads < nodeEngines.platform.cores);
  return runnerFor(nodeEngines, threads);
}

async function* after(skipped: number, jobs: AsyncIterable<Job>): AsyncGenerator<Job> {
  for await (const job of jobs) if (skipped-- <= 0) yield job;
}

export async function batchCommand(inputs: string[], given: BatchFlags): Promise<number> {
  const flags = given.out === STANDARD_STREAM ? { ...given, out: undefined } : given;
  checkCall(inputs, flags);
  const work = await findWork(inputs, flags);
  const runner = await openRunner(work, flags);
  const options = await jobOptionsFrom(flags);
  const progress = new BatchLog(!!flags.quiet);
  const report = flags.report === undefined ? undefined : new (await import('../report/index.js')).BatchReport();
  const sink = await openSink(work, options, flags, (kept) => {
    progress.tally(kept);
    report?.add(kept);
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
    const jobs = progress.done > 0 ? after(progress.done, work.jobs) : work.jobs;
    for await (const outcome of runner(jobs, { options, base: work.base, signal: stop.signal })) {
      const result = { index: progress.done, ...outcome };
      await output.write(JSON.stringify(result));
      progress.add(result);
      report?.add(result);
    }
  } finally {
    progress.stop();
    await output.close();
  }

  progress.summarise();
  if (report) {
    const page = report.html(inputs.map(inputName).join(', '), progress.seconds, work.base);
    await writeAndTell(flags.report!, flags.quiet, () => writeText(flags.report!, [page]));
  }
  if (interrupt.status && !flags.quiet) log(`Interrupted.${flags.out ? ' --resume goes on from here.' : ''}`);
  return interrupt.status ?? (progress.errors > 0 ? EXIT.failed : EXIT.done);
}
