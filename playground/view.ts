import type { Progress } from '../src/browser.js';
import { Trace } from '../src/report/convergence.js';
import { count } from '../src/report/format.js';
import { type Markup, html, shorten } from '../src/report/markup.js';
import { section, timeText } from '../src/report/parts.js';
import { figures } from '../src/report/solve.js';
import type { Panel, Reply } from './messages.js';

const PANELS: readonly Panel[] = ['error', 'outcome', 'drawing', 'answer', 'statistics'];
const REDRAW_MS: number = 100;

export function element<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

function fill(panels: Partial<Record<Panel, string>>): void {
  for (const id of PANELS) element(id).innerHTML = panels[id] ?? '';
}

export function offer(id: string, blob: Blob, name: string): void {
  const link = element<HTMLAnchorElement>(id);
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(blob);
  link.download = name;
}

function failure(title: string, message: string): Markup {
  const lines = message.split('\n').map((line) => html`<p>${line}</p>`);
  return html`<section class="failure">
    <h2>${title}</h2>
    ${lines}
  </section>`;
}

/** What the page shows of one solve, from its start to its end. */
export class View {
  private readonly name: string;
  private readonly trace: Trace = new Trace();
  private readonly timer: ReturnType<typeof setInterval>;
  private status: string = 'reading';
  private progress: Progress | undefined;
  private heard: number = performance.now();

  constructor(name: string, about: string) {
    this.name = name;
    element('title').innerHTML = html`${shorten(name)}`.source;
    element('about').textContent = about;
    element('announcement').textContent = 'Solving';
    element('downloads').hidden = true;
    element<HTMLButtonElement>('stop').disabled = false;
    this.timer = setInterval(() => this.redraw(), REDRAW_MS);
    this.redraw();
  }

  show(reply: Reply): void {
    if (reply.kind === 'read') {
      if (this.status === 'reading') this.status = 'solving';
      element('about').textContent ||= reply.size;
    } else if (reply.kind === 'progress') {
      this.trace.add((this.progress = reply.progress));
      this.heard = performance.now();
    } else if (reply.kind === 'failed') {
      this.close('');
      fill({ error: failure(reply.title, reply.message).source });
    } else if (reply.kind === 'solved') {
      this.close(reply.summary);
      fill(reply.panels);
      offer('report', reply.report, `${this.name}.html`);
      offer('result', reply.result, `${this.name}.result.json`);
      element('downloads').hidden = false;
    }
  }

  /** Shows nothing in place of a solve. */
  clear(): void {
    this.close('');
    fill({});
  }

  stopping(): void {
    this.status = 'stopping';
  }

  close(announcement: string): void {
    clearInterval(this.timer);
    element('announcement').textContent = announcement;
    const stop = element<HTMLButtonElement>('stop');
    // A disabled button would drop the keyboard's place.
    if (document.activeElement === stop) element('solve').focus();
    stop.disabled = true;
  }

  /** The clock runs on between the worker's reports. */
  private redraw(): void {
    const { progress, trace } = this;
    const seconds = (progress?.seconds ?? 0) + (performance.now() - this.heard) / 1000;
    const now = { objective: null, bound: null, gap: null, nodes: 0, ...progress, seconds };
    if (progress) trace.add(now);
    fill({
      outcome: figures(`${this.status}…`, now, ['Nodes', count(now.nodes)], ['Time', timeText(seconds)]).source,
      statistics: progress && section('Convergence', trace.plot()).source,
    });
  }
}
