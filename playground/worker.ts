import { signalOf } from '../src/batch/node/stop-flag.js';
import { FileError, HullboundError, type JsonModel, type Progress, parseModel, solve } from '../src/browser.js';
import { problemFromJson } from '../src/djc/json/read.js';
import { placed } from '../src/io/errors.js';
import { WEB_CODECS } from '../src/io/text/codecs.js';
import { type TextOptions, decodeAll } from '../src/io/text/decode.js';
import { Trace } from '../src/report/convergence.js';
import { real } from '../src/report/format.js';
import { type Content, html } from '../src/report/markup.js';
import { answer, describeModel, outcome, solveReport, statistics } from '../src/report/solve.js';
import { CodeError, type Draw, runCode } from './code.js';
import { drawPlane } from './draw/plane.js';
import { type Mark, type Reply, type Request, type Task, isCode } from './messages.js';

interface Loaded {
  readonly model: JsonModel;
  readonly draw?: Draw;
}

/** A longer file is solved without being shown, as it would hold the page up. */
const LONGEST_EDITED: number = 5_000_000;

let controller: AbortController = new AbortController();

const reply: (reply: Reply) => void = postMessage.bind(globalThis);
const sourceOf = (content: Content): string => html`${content}`.source;

/** The readers' messages name the command's flags. */
const forThePage = (message: string): string =>
  message.replace(/give --(format|encoding)/, 'set the $1 under “File options”');

async function decode(file: File, options: TextOptions): Promise<string> {
  const bytes = await file.arrayBuffer().catch(() => {
    throw new FileError(file.name, undefined, 'cannot be read: it is a folder, or has changed since it was opened');
  });
  const text = await decodeAll([new Uint8Array(bytes)], options, WEB_CODECS);
  if (text.length <= LONGEST_EDITED) reply({ kind: 'decoded', text });
  return text;
}

async function load({ source: { name, content }, reading }: Task, warnings: string[]): Promise<Loaded> {
  const options = { ...reading, name, onWarning: (warning: string) => void warnings.push(forThePage(warning)) };
  const text = typeof content === 'string' ? content : await decode(content, options);
  return isCode(name) ? runCode(text) : { model: await parseModel(text, options) };
}

/** A reader's warning starts with the file's name and the line. */
function marksOf(name: string, warning: string): Mark[] {
  const [, line, message] = /^:(\d+): (.*)/s.exec(warning.slice(name.length)) ?? [];
  return line ? [{ line: Number(line), severity: 'warning', message }] : [];
}

async function run(task: Task, signal: AbortSignal): Promise<Reply> {
  const { name } = task.source;
  const warnings: string[] = [];
  const { model, draw } = await load(task, warnings);
  const problem = problemFromJson(model);
  reply({ kind: 'read', size: describeModel(problem), marks: warnings.flatMap((warning) => marksOf(name, warning)) });

  const trace = new Trace();
  function onProgress(progress: Progress): void {
    trace.add(progress);
    reply({ kind: 'progress', progress });
  }
  const result = await solve(model, { ...task.options, explain: true, signal, onProgress });
  if (warnings.length > 0) result.warnings = warnings.concat(result.warnings ?? []);

  const report = new Blob([solveReport(problem, result, trace, name)], { type: 'text/html' });
  return {
    kind: 'solved',
    summary: result.status + (result.objective === null ? '' : `, objective ${real(result.objective)}`),
    panels: {
      outcome: sourceOf(outcome(result)),
      drawing: sourceOf(draw && result.values ? draw(result.values) : drawPlane(problem, result)),
      answer: sourceOf(answer(problem, result)),
      statistics: sourceOf(statistics(result, trace)),
    },
    report,
    result: new Blob([`${JSON.stringify(result)}\n`], { type: 'application/json' }),
  };
}

function failure(error: unknown, name: string): Reply {
  const failed = (title: string, message: string, line?: number, reason: string = message): Reply => ({
    kind: 'failed',
    title,
    message: forThePage(message),
    mark: line === undefined ? undefined : { line, severity: 'error', message: forThePage(reason) },
  });
  if (error instanceof CodeError) {
    return failed('This code has an error', placed(name, error.line, error.message), error.line, error.message);
  }
  if (error instanceof FileError) return failed('This file cannot be read', error.message, error.line, error.reason);
  if (error instanceof HullboundError) return failed('This cannot be solved', error.message);
  return failed('The solver failed', String(error));
}

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  if (data.kind === 'stop') return controller.abort();
  controller = new AbortController();
  run(data.task, data.flag ? signalOf(data.flag) : controller.signal)
    .catch((error: unknown) => failure(error, data.task.source.name))
    .then(reply);
});
