import { coneHolds } from '../../src/djc/cones.js';
import { span } from '../../src/djc/draft.js';
import { givenTerm, linearParts, originOf, ownCounts, quadraticObjective } from '../../src/djc/origins.js';
import type { Problem } from '../../src/djc/problem.js';
import type { Result } from '../../src/djc/result.js';
import { Choices } from '../../src/report/answer.js';
import { type Axis, Chart, type Key, type Pair, axisAround } from '../../src/report/chart.js';
import { type Content, shorten } from '../../src/report/markup.js';
import { colour, note, rounded, section } from '../../src/report/parts.js';
import { type Polygon, area, between, convexHull, inBox, rectangle } from './polygon.js';
import { type Region, regionOf, within } from './region.js';

const TITLE: string = 'Terms, hull and optimum';
/** For the drawing alone, infinity is this many times further out than any line of the model. */
const HORIZON: number = 1e5;
/** More would only be a blot. */
const MOST_TERMS: number = 500;
const MOST_KEYS: number = 6;
const MOST_WHOLE_VALUES: number = 40;
const LONGEST_NAME: number = 60;
/** As shares of the frame's side. */
const MARGIN: number = 0.2;
const PIXEL: number = 0.003;
/** Cones are traced by testing a grid of this many points a side, which is about one for each pixel. */
const GRID: number = 400;

/** The furthest that a line or bound of the model lies from the origin. */
function reachOf({ lower, upper, constraints, disjunctions }: Problem): number {
  const distances = [constraints, disjunctions.conditions].flatMap((rows) =>
    span(0, rows.count, (row) => {
      const norm = Math.hypot(...rows.value.subarray(rows.start[row], rows.start[row + 1]));
      return [rows.lower[row] / norm, rows.upper[row] / norm];
    }).flat(),
  );
  return [...lower, ...upper, ...distances].filter(Number.isFinite).reduce((a, b) => Math.max(a, Math.abs(b)), 0) || 1;
}

/** Around the points' finite coordinates. A corner on the horizon may have one, as those of a half-plane do. */
function axisFor(name: string, values: readonly number[], reach: number): Axis {
  const finite = values.filter((value) => Math.abs(value) < reach * Math.sqrt(HORIZON));
  const [first = 0] = finite;
  const spread = finite.some((value) => Math.abs(value - first) > 1e-6 * reach);
  return axisAround(shorten(name, LONGEST_NAME), spread ? finite : [first - reach, first + reach], MARGIN);
}

function wholeValues({ from, to }: Axis): number[] {
  return to - from > MOST_WHOLE_VALUES ? [] : span(Math.ceil(from), Math.floor(to) + 1, (value) => value);
}

/** The plane of a model's two variables. */
class Plane {
  readonly legend: Key[] = [];
  readonly chart: Chart;
  private readonly problem: Problem;
  private readonly x: Axis;
  private readonly y: Axis;
  /** Shapes are cut at these corners, just outside the frame, where the new edges are hidden. */
  private readonly window: readonly [Pair, Pair];

  constructor(problem: Problem, x: Axis, y: Axis) {
    this.problem = problem;
    this.x = x;
    this.y = y;
    this.chart = new Chart(x, y);
    const [across, up] = [x, y].map(({ from, to }) => (to - from) / 50);
    this.window = [
      [x.from - across, y.from - up],
      [x.to + across, y.to + up],
    ];
  }

  disjunction(d: number, regions: readonly Region[]): void {
    const { problem, chart, x, y } = this;
    // What lies outside the frame counts for the hull alone, and may be coarse.
    const terms = regions.map(({ polygon, curves }) => within(this.visible(polygon), curves));
    const corners = regions.flatMap(({ polygon, curves }, t) =>
      curves.length > 0
        ? [...terms[t], ...within(polygon, curves).filter((corner) => this.visible([corner]).length === 0)]
        : polygon,
    );
    const { kind, index, name } = originOf(problem, 'disjunction', d);
    const choices = new Choices(problem);
    const label = shorten(name ?? `${kind} #${index}`, LONGEST_NAME);
    chart.area(`hull ${colour(d)}`, this.visible(convexHull(corners)), `Hull of ${label}`);
    terms.forEach((region, t) => {
      if (region.length === 0) return;
      const [[left, bottom]] = region;
      const inFrames = region.map(([u, v]): Pair => [(u - left) / (x.to - x.from), (v - bottom) / (y.to - y.from)]);
      if (inFrames.every(([u, v]) => Math.hypot(u, v) < PIXEL)) return chart.dot(`point ${colour(d)}`, region[0]);
      const title =
        kind === 'disjunction' && index === d
          ? `${label}, ${shorten(choices.term(d, givenTerm(problem, d, t)), LONGEST_NAME)}`
          : label;
      chart.area(`term ${colour(d)}${area(inFrames) < PIXEL ** 2 ? ' thin' : ''}`, region, title);
    });
    if (d < MOST_KEYS) this.legend.push([colour(d), `Terms of ${label}`]);
  }

  /** `region` is where the constraints and bounds hold. */
  limits({ polygon, curves }: Region): void {
    const { lower, upper, constraints, cones } = linearParts(this.problem);
    if (constraints.count + cones.length === 0 && ![...lower, ...upper].some(Number.isFinite)) return;
    const region =
      cones.length > 0
        ? regionOf(this.problem, inBox(this.withinCones(), lower, upper), 'constraints', 0, constraints.count)!.polygon
        : polygon;
    const [frame, allowed] = [rectangle(...this.window), within(this.visible(region), curves)];
    // One outline around both, which the even-odd rule fills between them.
    this.chart.area('excluded', [...frame, frame[0], ...allowed, ...allowed.slice(0, 1)]);
    this.chart.area('limits', allowed);
    this.legend.push(['excluded', 'Outside the constraints']);
  }

  lattice(): void {
    if (!this.problem.integer.every(Boolean)) return;
    const points = wholeValues(this.x).flatMap((u) => wholeValues(this.y).map((v): Pair => [u, v]));
    for (const point of points) this.chart.dot('whole', point);
    if (points.length > 0) this.legend.push(['whole', 'Whole points']);
  }

  solution(point: Pair, label: string): void {
    const [a, b] = this.problem.cost;
    if ((a !== 0 || b !== 0) && !quadraticObjective(this.problem)) {
      const level = a * point[0] + b * point[1];
      this.chart.line('level', convexHull(between(rectangle(...this.window), [a, b], level, level)));
      this.legend.push(['curve level', 'Equal objective']);
    }
    this.chart.dot('best', point);
    this.legend.push(['best', label]);
  }

  private visible(polygon: Polygon): Polygon {
    return inBox(polygon, ...this.window);
  }

  private withinCones(): Polygon {
    const [from, to] = this.window;
    const [columns, heights] = [0, 1].map((j) => span(0, GRID + 1, (k) => from[j] + (k * (to[j] - from[j])) / GRID));
    const { cones } = linearParts(this.problem);
    const ends = columns.flatMap((u) => {
      const holds = (v: number): boolean => cones.every((cone) => coneHolds(cone, [u, v]));
      const low = heights.find(holds);
      return low === undefined ? [] : [low, heights.findLast(holds)!].map((v): Pair => [u, v]);
    });
    return convexHull(ends);
  }
}

/** For a model of two variables: each term as a region, each disjunction's convex hull, the constraints and the answer. */
export function drawPlane(problem: Problem, { status, values }: Pick<Result, 'status' | 'values'>): Content {
  const { variableNames, lower, upper, constraints, disjunctions } = linearParts(problem);
  const { termStart, conditionStart } = disjunctions;
  if (ownCounts(problem).variables !== 2) return false;
  if (variableNames.length > 2) return section(TITLE, note('The logic of this model is too involved to draw.'));
  if (termStart[disjunctions.count] > MOST_TERMS) return section(TITLE, note('There are too many terms to draw.'));

  const best: Pair[] = values ? [[values[variableNames[0]], values[variableNames[1]]]] : [];
  const reach = Math.max(reachOf(linearParts(problem)), ...best.flat().map(Math.abs));
  const far = HORIZON * reach;
  const box = inBox(rectangle([-far, -far], [far, far]), lower, upper);
  const limits = regionOf(problem, box, 'constraints', 0, constraints.count);
  const all = span(0, termStart[disjunctions.count], (t) =>
    regionOf(problem, box, 'conditions', conditionStart[t], conditionStart[t + 1]),
  );
  if (!limits || !all.every((region) => region !== undefined)) {
    return section(TITLE, note('Of the curves in terms and rows, only convex quadratics and their cones are drawn.'));
  }
  const terms = span(0, disjunctions.count, (d) => all.slice(termStart[d], termStart[d + 1]));
  const corners = [
    ...(terms.length > 0 ? all : [limits]).flatMap(({ polygon, curves }) => within(polygon, curves)),
    ...best,
  ];
  const coordinates = (j: number): number[] => corners.map((corner) => corner[j]);
  const [x, y] = variableNames.map((name, j) => axisFor(name, coordinates(j), reach));

  const plane = new Plane(problem, x, y);
  terms.forEach((regions, d) => plane.disjunction(d, regions));
  if (terms.length > 0) plane.legend.push(['hull', 'Convex hull']);
  plane.limits(limits);
  plane.lattice();
  const answer = `${status === 'optimal' ? 'Optimum' : 'Best solution'} (${best.flat().map(rounded).join(', ')})`;
  for (const point of best) plane.solution(point, answer);
  const description = `The terms and their hulls in the plane. ${values ? answer : `The status is ${status}`}.`;
  return section(TITLE, plane.chart.render(description, plane.legend));
}
