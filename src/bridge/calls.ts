import type { Job } from '../batch/job.js';
import { nodeEngines } from '../batch/node/platform.js';
import { localRunner } from '../batch/node/threaded.js';
import { checkOptions, jobOptionsOf } from '../batch/options.js';
import { solveHere } from '../batch/run/in-thread.js';
import { SolveLog, describeSize } from '../djc/log/solve-log.js';
import { printable } from '../cli/terminal.js';
import { VERSION } from '../cli/version.js';
import { HullboundError } from '../djc/errors.js';
import { problemFromJson } from '../djc/json/read.js';
import type { Problem } from '../djc/problem.js';
import { placed } from '../io/errors.js';
import { parseJson } from '../io/json/parse.js';
import type { Call, Item, Reply } from './messages.js';

type Send = (reply: Reply) => void;

/** Stands for a file's name in the reader's errors. */
const SOURCE: string = 'model';
const FIRST_LINE: string = placed(SOURCE, 1, '');

function read(model: string): Problem {
  return problemFromJson(parseJson(model, SOURCE));
}

async function solve({ model = '', options, log }: Call, signal: AbortSignal, send: Send): Promise<void> {
  const problem = read(model);
  const write = (line: string): void => send({ log: printable(line) });
  const table = log ? new SolveLog(write) : undefined;
  if (table) [`hullbound ${VERSION}`, describeSize(problem)].forEach(write);
  const result = await solveHere(nodeEngines, problem, { ...options, signal, onProgress: table?.update.bind(table) });
  table?.finish();
  send({ result });
}

async function* jobsOf(items: AsyncIterable<Item>): AsyncGenerator<Job> {
  for await (const item of items) {
    if ('scenario' in item) yield { kind: 'scenario', values: item.scenario };
    else yield { kind: 'line', text: item.model, file: SOURCE, line: 1, start: item.start };
  }
}

async function batch(
  { model, options }: Call,
  items: AsyncIterable<Item>,
  signal: AbortSignal,
  send: Send,
): Promise<void> {
  const settings = { options: jobOptionsOf(options), base: model === undefined ? undefined : read(model), signal };
  for await (const result of localRunner(nodeEngines, options.threads)(jobsOf(items), settings)) {
    if (result.status === 'error' && result.message.startsWith(FIRST_LINE)) {
      result.message = result.message.slice(FIRST_LINE.length);
    }
    send({ result });
  }
}

/** Carries a call out, and gives its last reply. */
export async function answer(call: Call, items: AsyncIterable<Item>, signal: AbortSignal, send: Send): Promise<Reply> {
  try {
    checkOptions(call.options);
    await (call.call === 'solve' ? solve(call, signal, send) : batch(call, items, signal, send));
    return { done: true };
  } catch (error) {
    if (error instanceof HullboundError) return { error: error.message, kind: error.name };
    return { error: `a fault in hullbound itself: ${(error as Error)?.stack ?? error}`, kind: 'Error' };
  }
}
