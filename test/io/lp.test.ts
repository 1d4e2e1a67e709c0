import { describe, expect, test } from 'vitest';
import { read } from './support.js';

const lp = (lines) => read('lp', lines);
const rowOf = async (row) => (await lp(`min|st|${row}|end`)).json.constraints[0];

describe('rows', () => {
  test.each([
    ['2x+3y<=4', { x: 2, y: 3 }, undefined, 4],
    ['x - -2 y + - z =< +4', { x: 1, y: 2, z: -1 }, undefined, 4],
    ['x + x - 1 => 2', { x: 2 }, 3, undefined],
    ['2e1x + 3 e + .5e == 1', { x: 20, e: 3.5 }, 1, 1],
    ['3 * x > -1', { x: 3 }, -1, undefined],
    ['x <-5', { x: 1 }, undefined, -5],
    ['-1 <= x + y <= 2', { x: 1, y: 1 }, -1, 2],
    ['2 >= - 3 x >= -inf', { x: -3 }, undefined, 2],
    ['2nd-shift : x >= 1', { x: 1 }, 1, undefined],
    ['2 <= x', { x: 1 }, 2, undefined],
    ['c: 0 >= -1|-x <= 3', {}, -1, undefined],
    ['c: >= 1', {}, 1, undefined],
    ['c:|+1 x \\ comment|+2|y|<= 1e30', { x: 1, y: 2 }, undefined, undefined],
    ['f[a-b,2] + t(A,-1) - y#1$r <= 1', { 'f[a-b,2]': 1, 't(A,-1)': 1, 'y#1$r': -1 }, undefined, 1],
    ['x\u00A0−\u00A02 y ≤ 1', { x: 1, y: -2 }, undefined, 1],
    ['max: bin + 2 end + st|+ gen >= 1', { bin: 1, end: 2, st: 1, gen: 1 }, 1, undefined],
  ])('%s', async (row, coefficients, lower, upper) => {
    const { name: _name, ...found } = await rowOf(row);
    expect(found).toEqual({ coefficients, lower, upper });
  });

  test('a file that Gurobi wrote may have signs in its names', async () => {
    const { json, warnings } = await lp('\\ LP format - for model browsing.|Minimize| a-1 - b|End');
    expect(json.objective.coefficients).toEqual({ 'a-1': 1, b: -1 });
    expect(warnings).toHaveLength(1);
  });

  test('lazy constraints and user cuts are kept', async () => {
    const { json } = await lp('min|x|Lazy Constraints 2|a: x >= 1|User Cuts|b: x <= 2|end');
    expect(json.constraints.map((row) => row.name)).toEqual(['a', 'b']);
  });
});

test.each([
  'MAXIMIZE|obj: x + 3|SUBJECT TO|x <= 1|END',
  'maximise x + 3 such that x <= 1 end',
  'max|3 + x|s.t.|x <= 1|end|\\ comment',
  '\\* Source Pyomo model name=unknown *\\||max |o:|+1 x|+3||s.t.||c_u_:|+1 x|<= 1||end',
  'Maximize:|\tx + 3|Subject\tTo:\t|\t1: x <= 1|Bounds:|Generals|End',
])('reads the objective and its constant in %j', async (lines) => {
  const { problem, warnings } = await lp(lines);
  expect([problem.sense, problem.offset, `${problem.cost}`, `${problem.constraints.upper}`]).toEqual([
    'maximize',
    3,
    '1',
    '1',
  ]);
  expect(warnings).toEqual([]);
});

test('reads every form of bound and type', async () => {
  const { bounds, integers, warnings } = await lp(
    'min|a|bounds|b Free|-INF <= c <= 4|d = 2|3 >= e|f >= -1e30|+infinity >= g >= 5|h = 1|i <= -2|bin <= 3|binary|a h|general|d|end',
  );
  expect(bounds).toEqual({
    ...{ a: [0, 1], b: [-Infinity, Infinity], c: [-Infinity, 4], d: [2, 2], e: [0, 3], f: [-Infinity, Infinity] },
    ...{ g: [5, Infinity], h: [1, 1], i: [0, -2], bin: [0, 3] },
  });
  expect(integers).toEqual(['a', 'd', 'h']);
  expect(warnings).toEqual(['m:11: "i" has a negative upper bound, and keeps its lower bound of 0']);
});

describe('logic', () => {
  test('an indicator binds only at its value', async () => {
    const { allows, problem } = await lp('min|st|b = 1 -> x >= 5|c: b=0->x + 1 <= 2|binary|b|end');
    const table = [0, 1].map((b) => [1, 3, 5].map((x) => allows({ b, x })));
    expect(table).toEqual([
      [true, false, false],
      [false, false, true],
    ]);
    expect(problem.disjunctions.count).toBe(1);
  });

  test.each([
    ['2 <= x <= 4|semi-continuous|x', [0, 2, 2.5, 4]],
    ['x >= 2|semis|x|general|x', [0, 2, 4, 5]],
    ['-3 <= x <= -2|Semicontinuous|x', [-3, 0]],
    ['4 <= x <= 2|semi|x', [0]],
  ])('a semicontinuous variable is 0 or within %j', async (lines, expected) => {
    const { allows } = await lp(`min|x|bounds|${lines}|end`);
    expect([-3, -1, 0, 1, 2, 2.5, 4, 5].filter((x) => allows({ x }))).toEqual(expected);
  });

  test.each([
    [1, 3],
    [2, 4],
    [1, 9],
    [2, 9],
  ])('an SOS%i of %i free members allows just its windows', async (width, size) => {
    const names = Array.from({ length: size }, (_, k) => (k === 0 ? '_sos0_after0' : `x${k}`));
    const members = names.map((name, k) => `${name}:${k - 2}`).toSorted((a, b) => a.at(-1) - b.at(-1));
    const { allows } = await lp(`min|bounds|${names.join(' free|')} free|sos|s: S${width}:: ${members.join('|')}|end`);
    for (let bits = 0; bits < 2 ** size; bits++) {
      const used = names.flatMap((_, k) => ((bits >> k) & 1 ? k : []));
      if (used.length > 3) continue;
      const point = Object.fromEntries(names.map((name, k) => [name, used.includes(k) ? (-7) ** k : 0]));
      expect(allows(point), `${used}`).toBe(used.length === 0 || used.at(-1) - used[0] < width);
    }
  });

  test('a long set takes linear space', async () => {
    const members = Array.from({ length: 5000 }, (_, k) => `x${k}:${k}`);
    const { problem } = await lp(`min|sos|S2:: ${members.join(' ')}|end`);
    expect(problem.constraints.value.length + problem.disjunctions.conditions.value.length).toBeLessThan(6 * 5000);
  });

  test('a set may stand among the rows, and be named like a section', async () => {
    const { json } = await lp('min|st|a: S1:: x:1 y:2|c: 2 x >= 1|SOS| SOS2: S1 :: x : 1 z : 2| s1:: y:1 z:2|end');
    expect(json.constraints).toEqual([{ name: 'c', coefficients: { x: 2 }, lower: 1 }]);
    expect(json.disjunctions.map(({ name }) => name)).toEqual(['a', 'SOS2', undefined]);
  });

  test.each([
    ['General Constraints|g: r = MAX ( x , y , 0.5 )', (x, y) => Math.max(x, y, 0.5)],
    ['General Constraints|r = MIN ( x ,| y )', (x, y) => Math.min(x, y)],
    ['General Constraints|r = ABS ( x )', (x) => Math.abs(x)],
    ['General Constraints|r = AND ( x , y )', (x, y) => ([x, y].every((v) => v === v * v) ? x * y : NaN)],
    ['General Constraints|r = OR ( x , y )', (x, y) => ([x, y].every((v) => v === v * v) ? x | y : NaN)],
    ['General Constraints|g: r = PWL ( x ) : (0, 0) (1,1) (3, 0)', (x) => (x < 1 ? x : 1.5 - x / 2)],
    ['PWL|p: r = x -2 (0, 0) (1, 0.5) 1.5', (x) => Math.max(-2 * x, x / 2, 1.5 * x - 1)],
  ])('%j defines its result', async (lines, value) => {
    const { allows } = await lp(`min|bounds|r free|x free|y free|${lines}|end`);
    const grid = [-1, 0, 0.5, 1, 2];
    for (const x of grid)
      for (const y of grid) for (const r of grid) expect(allows({ x, y, r })).toBe(r === value(x, y));
  });

  test('a piecewise cost moves into a new variable', async () => {
    const { json, allows } = await lp('min|y|PWLObj|x: (1, 1) (2, 2) (3, 4)|end');
    expect(json.objective.coefficients).toEqual({ y: 1, _cost_of_x: 1 });
    expect([3, 2.5].map((cost) => allows({ x: 2.5, _cost_of_x: cost }))).toEqual([true, false]);
  });
});

test.each([
  ['min|x|st|2,5 x >= 1|end', 4, 'decimal comma'],
  ['min|x|st|x >= 1,5|end', 4, 'decimal comma'],
  ['min|x|st|x >= 1', 4, 'truncated'],
  ['min|x y|end', 2, 'expected a sign'],
  ['min|st|x <= y|end', 3, 'variables belong on the left'],
  ['min|st|x <= 2 y|z >= 1|end', 3, 'variables belong on the left'],
  ['min|st|x <= 2 + y|z >= 1|end', 3, 'variables belong on the left'],
  ['min|st|1 <= x >= 2|end', 3, 'same way'],
  ['min|st|x >= inf|end', 3, 'infinite'],
  ['min|st|x * y >= 1|end', 3, '[ ]'],
  ['min|st|b = 1 <-> x >= 1|binary|b|end', 3, 'needs a strict inequality, since "x" is continuous. Use ->'],
  ['min|st|b = 1 -> x >= 1|end', 3, '"b" is not binary'],
  ['min|st|b = 2 -> x >= 1|binary|b|end', 3, '0 or 1'],
  ['min|st|b = 1 -> [ x ^ 2 + y ^ 2 ] >= 1|binary|b|end', 3, 'non-convex'],
  ['min|sos|S1:: x:1 x:2|end', 3, 'twice'],
  ['min|General Constraints|y = EXP ( x )|end', 3, '"EXP" is not supported'],
  ['min|x|Generals|x|Scenario a|end', 5, 'not supported'],
  ['min|x|st|x >= 1|Weights|x|end', 6, 'expected a sign'],
  ['min|x + y|Generals| x|Binarys| y|end', 5, 'section "Binarys" is unknown'],
  ['max: 3x + 2y;|c: x <= 1;', 1, 'lp_solve'],
])('refuses %j', async (lines, line, cause) => {
  await expect(lp(lines)).rejects.toMatchObject({ line, reason: expect.stringContaining(cause) });
});
