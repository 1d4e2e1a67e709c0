import { count, duration, real } from './format.js';
import type { Status, Stop } from '../djc/result.js';
import type { Work } from '../djc/work.js';
import { keys } from './chart.js';
import { type Content, Markup, html, shorten } from './markup.js';
import { STYLE } from './style.js';

/** A longer table is cut, so that the page opens at once for a model of any size. */
export const MOST_ROWS: number = 1000;
/** A longer table scrolls, and so says how long it is. */
const ROWS_IN_SIGHT: number = 11;

/** A part of a whole: its class, its name and its size. */
export type Share = readonly [style: string, name: string, size: number];

const STOPS: Readonly<Record<Stop, string>> = {
  proved: '',
  timeLimit: 'time limit',
  nodeLimit: 'node limit',
  aborted: 'stopped',
  numerics: 'numerical trouble',
};

/** A length of time to two or three digits, however short. */
export function timeText(seconds: number): string {
  return seconds < 0.9995 ? `${Number((1000 * seconds).toPrecision(seconds < 0.01 ? 2 : 3))} ms` : duration(seconds);
}

/** Eight digits, which is more than the solver's tolerances vouch for. */
export function rounded(value: number | null): string {
  return real(value, 8);
}

/** One of the style's ten classes of colour. */
export function colour(index: number): string {
  return `c${index % 10}`;
}

export function badge(status: Status | 'error', stop: Stop = 'proved'): Markup {
  const reason = stop !== 'proved' && html` <small>${STOPS[stop]}</small>`;
  return html`<span class="status ${status}">${status}</span>${reason}`;
}

export function facts(entries: readonly (readonly [name: string, value: Content])[]): Markup {
  const fact = ([name, value]: (typeof entries)[number]): Markup =>
    html`<div>
      <dt>${name}</dt>
      <dd>${value}</dd>
    </div>`;
  return html`<dl class="facts">${entries.map(fact)}</dl>`;
}

export function section(title: string, ...content: Content[]): Markup {
  return html`<section>
    <h2>${title}</h2>
    ${content}
  </section>`;
}

export function note(text: string): Markup {
  return html`<p class="note">${text}</p>`;
}

/** Of a column. One of our own is a string, which starts with `#` for a column of numbers. */
export type Heading = string | { readonly name: string; readonly numeric: boolean };

/** A section that is one table, or nothing if it has no rows. A `wide` one scrolls sideways and wraps no cell. */
export function table<Item>(
  title: string,
  headings: readonly Heading[],
  items: readonly Item[],
  cellsOf: (item: Item, at: number) => readonly Content[],
  { total = items.length, lead, wide }: { total?: number; lead?: string; wide?: boolean } = {},
): Content {
  if (items.length === 0) return false;
  const columns = headings.map((each) =>
    typeof each === 'string' ? { name: each.replace(/^#/, ''), numeric: each.startsWith('#') } : each,
  );
  const kind = (column: number): string => (columns[column].numeric ? 'number' : wide ? 'word' : 'text');
  const head = columns.map(({ name }, at) => html`<th scope="col" class="${kind(at)}">${shorten(name)}</th>`);
  const cell = (content: Content, at: number): Markup =>
    html`<td class="${kind(at)}">${typeof content === 'string' ? shorten(content) : content}</td>`;
  const rows = items.slice(0, MOST_ROWS).map((item, at) => cellsOf(item, at).map(cell));
  // prettier-ignore
  return section(
    title,
    lead !== undefined && note(lead),
    html`<div class="scroll" role="group" aria-label="${title}" tabindex="0">
      <table><thead><tr>${head}</tr></thead><tbody>${rows.map((cells) => html`<tr>${cells}</tr>`)}</tbody></table>
    </div>`,
    total > ROWS_IN_SIGHT && note(`${total > rows.length ? `The first ${count(rows.length)} of ` : ''}${count(total)} rows.`),
  );
}

/** One bar that is divided in proportion. It is decoration: the text beside it gives the figures. */
export function bar(shares: readonly Share[]): Markup {
  const whole = shares.reduce((sum, [, , size]) => sum + size, 0);
  const piece = ([style, name, size]: Share): Content =>
    size > 0 &&
    html`<span class="${style}" title="${name}" style="width: ${((100 * size) / whole).toFixed(2)}%"></span>`;
  return html`<div class="bar" aria-hidden="true">${shares.map(piece)}</div>`;
}

/** A bar with its legend. */
export function breakdown(shares: readonly Share[], describe: (size: number) => string): Content {
  const whole = shares.reduce((sum, [, , size]) => sum + size, 0) || 1;
  const share = (size: number): string => `${describe(size)} (${Math.round((100 * size) / whole)}%)`;
  return [bar(shares), keys(shares.map(([style, name, size]) => [style, `${name}: ${share(size)}`]))];
}

export function timeSection(work: Work, remark: string): Markup {
  const { setup, firstOrder, exact } = work.phases;
  const shares: Share[] = [
    ['c0', 'Set-up', setup],
    ['c1', 'First-order bounds', firstOrder],
    ['c2', 'Exact engine', exact],
    ['c3', 'Search', Math.max(0, work.seconds - setup - firstOrder - exact)],
  ];
  return section(
    'Where the time went',
    note(remark),
    breakdown(shares, timeText),
    facts([
      ['Time', timeText(work.seconds)],
      ['Nodes', count(work.nodes)],
      ['First-order bounds', count(work.firstOrderBounds)],
      ['Iterations', count(work.firstOrderIterations)],
      ['Simplex bounds', count(work.exactBounds)],
      ['Confirmations', count(work.confirmations)],
      ['MILP solves', count(work.fallbacks)],
    ]),
  );
}

export function warningList(warnings: Iterable<string>): Content {
  const items = [...warnings].slice(0, MOST_ROWS).map((warning) => html`<li>${shorten(warning)}</li>`);
  return (
    items.length > 0 &&
    html`<ul class="warnings" aria-label="Warnings">
      ${items}
    </ul>`
  );
}

/** A whole document. Its policy forbids every script and every request, should a name ever get past the escaping. */
export function page(title: string, subtitle: string, body: Content): string {
  const style = new Markup(`<style>${STYLE}</style>`);
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${shorten(title)} · hullbound</title>
        ${style}
      </head>
      <body>
        <main class="report">
          <header>
            <h1>${shorten(title)}</h1>
            ${note(subtitle)}
          </header>
          ${body}
        </main>
      </body>
    </html>`.source;
}
