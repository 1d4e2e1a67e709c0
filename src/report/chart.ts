import { type Content, type Markup, html } from './markup.js';

export interface Tick {
  readonly value: number;
  readonly label: string;
}

/** A linear axis. `from` is at the left or the bottom. */
export interface Axis {
  readonly title: string;
  readonly from: number;
  readonly to: number;
  readonly ticks: readonly Tick[];
}

export type Pair = readonly [x: number, y: number];

/** A legend's entry: the classes of its sample, and its text. */
export type Key = readonly [style: string, text: string];

/** At most this many steps, which leaves room for the labels on a phone. */
const MOST_STEPS: number = 6;
/** A range narrower than this share of its ends is widened, or its labels would be mostly digits that do not change. */
const NARROWEST: number = 1e-6;

function tickLabel(value: number): string {
  const tidy = Number(value.toPrecision(12));
  const size = Math.abs(tidy);
  return size >= 1e7 || (size > 0 && size < 1e-4) ? tidy.toExponential().replace('+', '') : String(tidy);
}

/** An axis over a range, with ticks at multiples of 1, 2 or 5 times a power of ten. */
export function axis(title: string, from: number, to: number): Axis {
  const size = Math.max(Math.abs(from), Math.abs(to));
  if (!(to - from > NARROWEST * size)) {
    const room = size / 100 || 1;
    [from, to] = [from - room, to + room];
  }
  const least = (to - from) / MOST_STEPS;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const ticks: Tick[] = [];
  for (let k = Math.ceil(from / step); k * step <= to && ticks.length <= MOST_STEPS; k++) {
    ticks.push({ value: k * step, label: tickLabel(k * step) });
  }
  return { title, from, to, ticks };
}

/** An axis that leaves a margin, as a share of their spread, around some values. */
export function axisAround(title: string, values: readonly number[], margin: number): Axis {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return axis(title, low - margin * (high - low), high + margin * (high - low));
}

const percent = ({ from, to }: Axis, value: number): number => (100 * (value - from)) / (to - from);

/** Far enough outside the frame to be hidden, and near enough for a renderer's f32. */
const rounded = (position: number): number => Number(Math.min(Math.max(position, -1000), 1000).toFixed(3));

const tooltip = (title?: string): Content => title !== undefined && html`<title>${title}</title>`;

/**
 * A chart that fits any width with no script. Shapes are drawn in a square of side 100 that is stretched over the frame,
 * while dots and text are placed by percentages and so keep their size.
 */
export class Chart {
  private readonly x: Axis;
  private readonly y: Axis;
  private readonly shapes: Markup[] = [];
  private readonly marks: Markup[] = [];

  constructor(x: Axis, y: Axis) {
    this.x = x;
    this.y = y;
  }

  line(style: string, points: readonly Pair[]): void {
    this.shapes.push(html`<polyline class="${style}" points="${this.list(points)}" />`);
  }

  area(style: string, points: readonly Pair[], title?: string): void {
    this.shapes.push(html`<polygon class="${style}" points="${this.list(points)}">${tooltip(title)}</polygon>`);
  }

  dot(style: string, point: Pair, radius: number = 5, title?: string): void {
    const [x, y] = this.place(point);
    this.marks.push(html`<circle class="${style}" cx="${x}%" cy="${y}%" r="${radius}">${tooltip(title)}</circle>`);
  }

  text(style: string, point: Pair, text: string): void {
    const [x, y] = this.place(point);
    this.marks.push(html`<text class="${style}" x="${x}%" y="${y}%" dy="0.35em">${text}</text>`);
  }

  /** `description` is for those who cannot see it. With `aspect`, the frame is that many times as wide as high. */
  render(description: string, legend: readonly Key[], aspect?: number): Markup {
    const { x, y } = this;
    const across = x.ticks.map(({ value, label }) => {
      const at = this.place([value, 0])[0];
      return html`<line x1="${at}%" x2="${at}%" y2="100%" /><text x="${at}%" y="100%" dy="1.4em">${label}</text>`;
    });
    const up = y.ticks.map(({ value, label }) => {
      const at = this.place([0, value])[1];
      return html`<line y1="${at}%" y2="${at}%" x2="100%" /><text x="-8" y="${at}%" dy="0.35em">${label}</text>`;
    });
    const margin = Math.max(...y.ticks.map(({ label }) => label.length), 2) + 2;
    return html`<figure class="chart" style="--margin: ${margin}ch; --aspect: ${aspect ?? 0}">
      <div class="${aspect ? 'frame true-to-scale' : 'frame'}">
        <div class="y-title">${y.title}</div>
        <svg role="img" aria-label="${description}">
          <g class="across">${across}</g>
          <g class="up">${up}</g>
          <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">${this.shapes}</svg>
          ${this.marks}
        </svg>
        <div class="x-title">${x.title}</div>
      </div>
      ${legend.length > 0 && html`<figcaption>${keys(legend)}</figcaption>`}
    </figure>`;
  }

  private place([x, y]: Pair): Pair {
    return [rounded(percent(this.x, x)), rounded(100 - percent(this.y, y))];
  }

  private list(points: readonly Pair[]): string {
    return points.map((point) => this.place(point).join(',')).join(' ');
  }
}

export function keys(legend: readonly Key[]): Content {
  return html`<ul class="legend">
    ${legend.map(([style, text]) => html`<li><span class="key ${style}"></span>${text}</li>`)}
  </ul>`;
}

/** The corners of a staircase that holds each value until the next point. */
export function stairs(points: readonly Pair[]): Pair[] {
  return points.flatMap((point, at): Pair[] => (at === 0 ? [point] : [[point[0], points[at - 1][1]], point]));
}
