import { signalOf } from '../src/batch/node/stop-flag.js';
import { FileError, HullboundError, type JsonModel, type Progress, parseModel, solve } from '../src/browser.js';
import { real } from '../src/report/format.js';
import { problemFromJson } from '../src/djc/json/read.js';
import { Trace } from '../src/report/convergence.js';
import { type Content, html } from '../src/report/markup.js';
import { answer, describeModel, outcome, solveReport, statistics } from '../src/report/solve.js';
import { drawPlane } from './draw/plane.js';
import type { Draw } from './examples/built.js';
import { EXAMPLES } from './examples/catalogue.js';
import { BUILDERS } from './examples/index.js';
import type { Reply, Request, Task } from './messages.js';

interface Loaded {
  readonly name: string;
  readonly model: JsonModel;
  readonly draw?: Draw;
}

let controller: AbortController = new AbortController();

const reply: (reply: Reply) => void = postMessage.bind(globalThis);
const sourceOf = (content: Content): string => html`${content}`.source;

/** The readers' messages name the command's flags. */
const forThePage = (message: string): string =>
  message.replace(/give --(format|encoding)/, 'set the $1 under “File options”');

async function load({ source, reading }: Task, warnings: string[]): Promise<Loaded> {
  if ('example' in source) {
    const { model, draw } = BUILDERS[source.example]();
    return { name: EXAMPLES[source.example].title, model: model.toJSON(), draw };
  }
  const { name } = source.file;
  const bytes = await source.file.arrayBuffer().catch(() => {
    throw new FileError(name, undefined, 'cannot be read: it is a folder, or has changed since it was opened');
  });
  const onWarning = (warning: string): void => void warnings.push(forThePage(warning));
  return { name, model: await parseModel(new Uint8Array(bytes), { ...reading, name, onWarning }) };
}

async function run(task: Task, signal: AbortSignal): Promise<Reply> {
  const warnings: string[] = [];
  const { name, model, draw } = await load(task, warnings);
  const problem = problemFromJson(model);
  reply({ kind: 'read', size: describeModel(problem) });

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

function failure(error: unknown): Reply {
  if (!(error instanceof HullboundError)) return { kind: 'failed', title: 'The solver failed', message: String(error) };
  const title = error instanceof FileError ? 'This file cannot be read' : 'This cannot be solved';
  return { kind: 'failed', title, message: forThePage(error.message) };
}

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  if (data.kind === 'stop') return controller.abort();
  controller = new AbortController();
  run(data.task, data.flag ? signalOf(data.flag) : controller.signal)
    .catch(failure)
    .then(reply);
});
