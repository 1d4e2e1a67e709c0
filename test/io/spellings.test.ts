import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { solve } from '../../src/index.js';
import { problemToJson } from '../../src/djc/json/write.js';
import { readProblem } from '../../src/io/node/index.js';
import { read } from './support.js';

const FOLDER = 'test/fixtures/spellings';
const GUROBI = '\\ LP format - for model browsing.|';
const lp = (lines) => read('lp', lines);
const mps = (lines) => read('mps', `NAME|ROWS| N obj|${lines}|ENDATA`);

const files = readFileSync(`${FOLDER}/expected.tsv`, 'utf8')
  .split('\n')
  .slice(1, -1)
  .map((line) => line.split('\t'));

test.each(files.filter(([, objective]) => objective))('%s has the optimum %s', async (file, objective) => {
  const result = await solve(problemToJson(await readProblem(`${FOLDER}/${file}`)), { device: 'exact' });
  expect([result.status, result.objective]).toEqual(['optimal', expect.closeTo(Number(objective), 6)]);
});

test.each(files.filter(([, objective]) => !objective))('%s is refused', async (file, _, cause) => {
  await expect(readProblem(`${FOLDER}/${file}`)).rejects.toThrow(cause);
});

const TYPESET_NAMES = [
  'a–b',
  'a−b',
  'a—b',
  'a–',
  'a\u00A0b',
  '東京\u3000本社',
  '東京\u3000',
  'p\u3000–\u3000q',
  'a\u200Bb',
];

describe.each([...TYPESET_NAMES, 'age≥65', 'size≤m', 'max\u3000load', 'w2×4'])('the name %j', (name) => {
  test('stays whole everywhere in LP', async () => {
    const { json, warnings } = await lp(
      `Minimize|OBJ: ${name} + 2 z|Subject To|${name}: ${name}| - z >= 1|r: z + 3 ${name} <= 9|Bounds|${name} <= 4|Generals|${name}|z|End`,
    );
    expect(json.variables[0]).toEqual({ name, lower: 0, upper: 4, integer: true });
    expect(json.constraints).toEqual([
      { name, coefficients: { [name]: 1, z: -1 }, lower: 1 },
      { name: 'r', coefficients: { [name]: 3, z: 1 }, upper: 9 },
    ]);
    expect(warnings).toEqual([]);
  });

  test('stays whole in LP where a row has it first', async () => {
    expect((await lp(`Minimize|z|Subject To|z + ${name}| + y >= 1|End`)).problem.variableNames).toEqual([
      'z',
      name,
      'y',
    ]);
  });

  test('stays whole in MPS', async () => {
    const { json } = await mps(` G ${name}|COLUMNS| ${name} ${name} −2| z obj 1|BOUNDS| UP b ${name} 4`);
    expect([json.variables[0].upper, json.constraints]).toEqual([
      4,
      [{ name, coefficients: { [name]: -2 }, lower: 0 }],
    ]);
  });
});

const PLAIN_LP =
  'Minimize| cost: 2 x - y|Subject To| c: x - 1e-2 y >= -3| x + y <= 4|Bounds| -1 <= x <= 5| y free|Generals| x y|End';

test.each([
  ['no-break spaces', (text) => text.replaceAll(' ', '\u00A0')],
  ['ideographic spaces', (text) => text.replaceAll(' ', '\u3000')],
  ['doubled blanks from a web page', (text) => text.replaceAll(' ', '\u00A0 ').replaceAll('Subject\u00A0', 'Subject')],
  ['no-break spaces at the ends of lines', (text) => text.replaceAll('|', '\u00A0|')],
  ['minus signs', (text) => text.replaceAll('-', '−')],
  ['dashes that touch the name before them', (text) => text.replaceAll(' - ', '– ')],
  ['typeset comparisons', (text) => text.replaceAll('<=', '≤').replaceAll('>=', '≥')],
  ['tight typeset comparisons', (text) => text.replaceAll(' <= ', '≤').replaceAll(' >= ', '≧')],
  ['a times sign', (text) => text.replace('2 x', '2×x')],
  ['all of them', (text) => text.replaceAll('-', '–').replaceAll('<=', '≤').replaceAll(' ', '\u00A0')],
])('LP with %s reads as the plain text does', async (_, typeset) => {
  const [found, plain] = [await lp(typeset(PLAIN_LP)), await lp(PLAIN_LP)];
  expect([found.json, found.warnings]).toEqual([plain.json, []]);
});

test.each([
  (text) => text.replaceAll(' ', '\u00A0'),
  (text) => text.replaceAll('| ', '|\u3000').replaceAll('-', '–'),
  (text) => text.replaceAll('|', '\u00A0|'),
  (text) => text.replace(' -2', '\u00A0-2'),
])('typeset MPS %# reads as the plain text does', async (typeset) => {
  const plain = 'NAME m|ROWS| N obj| G c|COLUMNS| x obj 1e-2 c -2|RHS| r c -3|BOUNDS| FR b x|ENDATA';
  expect((await read('mps', typeset(plain))).json).toEqual((await read('mps', plain)).json);
});

describe.each('end End gen Gen bin int semi sos pwl max min st bounds general binary integers scenario'.split(' '))(
  'a variable called %s, as PuLP writes it,',
  (name) => {
    test.each([
      [`${name}|a|b`, ''],
      [`a|${name}|b`, ''],
      [`a|b|${name}`, 'Binaries|c|'],
    ])('is listed in %j', async (list, after) => {
      const { integers, bounds, warnings } = await lp(
        `Minimize|OBJ: ${name}|Subject To|r: ${name} + a + b + c >= 1|Generals|${list}|${after}End`,
      );
      expect(integers).toEqual([name, 'a', 'b', ...(after ? ['c'] : [])]);
      expect([bounds[name], bounds.b, warnings]).toEqual([[0, Infinity], [0, Infinity], []]);
    });

    test('may be new at the start of a row', async () => {
      expect((await lp(`Minimize|OBJ: a|Subject To|r: ${name} - a >= 1|End`)).problem.variableNames).toEqual([
        'a',
        name,
      ]);
    });
  },
);

test.each([
  ['min| gen + x|st|bin|gen|semi|end', []],
  ['min| gen + x|st|bin|gen| x|semi|end', ['x']],
  ['min| gen + x|st|bin| x|gen| gen|end', ['gen', 'x']],
  ['min| gen + x|st|bin|gen|x|end', ['gen', 'x']],
  ['Minimize| end|Subject To| end >= 1|Generals| end|End', ['end']],
])('indentation tells a header from a variable in %j', async (lines, expected) => {
  expect((await lp(lines)).integers).toEqual(expected);
});

test.each([
  [`${GUROBI}min| 2 1st + 2.5_a - 1e+06 3x[1]|end`, { '1st': 2, '2.5_a': 1, '3x[1]': -1e6 }],
  ['min| y[a[1],b[2]] - f(g(1)-2)|end', { 'y[a[1],b[2]]': 1, 'f(g(1)-2)': -1 }],
  [`${GUROBI}min| a + b + a–b + a/b|end`, { a: 1, b: 1, 'a–b': 1, 'a/b': 1 }],
  ['min| a + b + a–b|st| a–b >= 1|end', { a: 1, b: 1, 'a–b': 1 }],
])('reads the names in %j', async (lines, coefficients) => {
  expect((await lp(lines)).json.objective.coefficients).toEqual(coefficients);
});

test.each([
  'General Constraints|r=MAX(x,y[1,2],-3)',
  'General Constraints|g: r = max( x, y[1,2], -3 )',
  'g: r = MAX(x ,y[1,2] ,-3)',
])('blanks do not matter in %j', async (lines) => {
  const { allows, problem } = await lp(`min|r|st|${lines}|r >= 0|end`);
  expect(problem.variableNames).toEqual(['r', 'x', 'y[1,2]']);
  expect([2, 3].map((r) => allows({ r, x: 1, 'y[1,2]': 2 }))).toEqual([true, false]);
});

test('long words are read whole, and long lists without blanks name by name', async () => {
  const [long, names] = ['n'.repeat(5000), Array.from({ length: 2000 }, (_, k) => `x${k}`)];
  const { problem } = await lp(`min|${long}|General Constraints|r = MAX(${names})|Generals ${long}|end`);
  expect(problem.variableNames).toEqual([long, 'r', ...names]);
});

test('a piecewise cost that the objective names is scaled by its term, and adds to a linear cost', async () => {
  const { allows, warnings } = await lp('min|3 x - 2 __pwl(x)|PWLObj|x: (0,0) (1,4) (2,5)|end');
  expect([-4, 5].map((cost) => allows({ x: 2, _cost_of_x: cost }))).toEqual([true, false]);
  expect(warnings).toEqual([]);
});

test.each(['st|s: 3 z + 0 x + 2 y = S2', 'sos|3 z + 1 x + 2 y = s2 \\ ordered'])('%j is an SOS2', async (lines) => {
  const { allows } = await lp(`min|x + y + z|${lines}|end`);
  expect([allows({ x: 0, y: 1, z: 1 }), allows({ x: 1, y: 0, z: 1 })]).toEqual([true, false]);
});

test.each([
  ['Semi-continuous|x >= 1.5', [0, 1.5, 2]],
  ['s.c.|y > 1 x > 1.5', [0, 1.5, 2]],
  ['Semi Integers|x >= 1.5', [0, 2]],
])('a threshold may stand in %j', async (lines, expected) => {
  const { allows } = await lp(`min|x + y|bounds|x <= 3|${lines}|end`);
  expect([0, 1, 1.5, 2, 4].filter((x) => allows({ x, y: 0 }))).toEqual(expected);
});

test('a range with two colons may be named like a set', async () => {
  expect((await lp('min|x|st|s1:: 1 <= x <= 2|end')).json.constraints).toMatchObject([
    { name: 's1', lower: 1, upper: 2 },
  ]);
});

test.each([
  ['min|x + y|st|x–y >= 1|end', 4, '"x–y" is made of other variables'],
  ['min|x − y|st|2x−3y >= 1|2x−3y <= 4|end', 4, 'made of other variables'],
  ['min|x|st|x/2 >= 1|end', 4, 'made of other variables'],
  ['min|x²|st|x >= 1|end', 2, 'made of other variables'],
  ['min|abs(x)|st|x + abs(x) >= 1|end', 2, 'made of other variables'],
  ['min|x + y|st|2(x+y) >= 1|end', 4, 'round brackets'],
  ['min|x + y|st|2 (x + y) >= 1|end', 4, 'round brackets'],
  ['min|x + y|Generals|x, y|end', 4, '"x," is made of'],
  [`${GUROBI}min|3x|st|x >= 1|end`, 3, 'made of other variables'],
  ['min|1_a + 2_a|end', 2, 'cannot start with a digit'],
  ['min|3 2nd|end', 2, 'cannot start with a digit'],
  ['\\* m *\\|Minimize|OBJ: 1st + 2nd|End', 3, 'cannot start with a digit'],
  ['min|cost|Generals|Cost|end', 4, 'looks like "cost" misspelt'],
  ['min|cost|Bounds|Cost <= 3|end', 4, 'looks like "cost" misspelt'],
  ['min|x + y|Generals|x|Binarys|y|end', 5, '"Binarys" is unknown'],
  ['min|x + y + bin|gen|x|bin|y|end', 5, 'the variable or a section'],
  ['min|x + y|Integer Variables| x y|end', 3, 'a header is one word'],
  ['min|x1 + x2 + x3|Generals| x1 ... x3|end', 4, '"..." has a type'],
  ['min|x1 + x2 + x3|Binaries| x1…x3|end', 4, 'listed in full'],
  ['min|x1 + x2 + x3|Binaries| x1 to x3|end', 4, 'listed in full'],
  ['min|x + __abs(x)|end', 2, 'made of other variables'],
  ['min|x|end|x >= 1', 4, 'follows End'],
  ['min|x|end|Generals|x|end', 4, 'follows End'],
  ['min|__pwl(x)|end', undefined, 'PWLObj does not give it'],
  ['min|x|st|__pwl(x) <= 1|end', 4, 'only be a term of the objective'],
  ['min|x + S1|st|x = S1|end', 4, 'belongs on the left'],
  ['min|x|bounds|x >= 1|semis|x >= 2|end', 6, 'threshold 2 and the lower bound 1'],
  ['min|x|semis|x <= 2|end', 4, 'goes in Bounds'],
  ['min|total cost: x|end', 2, '"total cost" has a blank'],
  ...['max load', 'end time', 'bound one', 'st louis', 'row 1', 'gen 2 cap'].map((name) => [
    `min|x|st| a: x >= 0| ${name}: x >= 1|end`,
    5,
    `"${name}" has a blank`,
  ]),
])('LP refuses %j', async (lines, line, cause) => {
  await expect(lp(lines)).rejects.toMatchObject({ line, reason: expect.stringContaining(cause) });
});

test('a listed variable gets a warning only if nothing uses it, above or below', async () => {
  const { warnings } = await lp('max|r|Binaries| x y spare r|General Constraints| r = AND ( x , y )|end');
  expect(warnings).toEqual(['m:4: "spare" has a type, but is in no row or bound']);
});

test('∞ is a bound', async () => {
  const { problem } = await lp('min|x + y|Bounds| -∞ <= x <= +∞| y ≥ −∞|end');
  expect([...problem.lower, ...problem.upper]).toEqual([-Infinity, -Infinity, Infinity, Infinity]);
});

test('notes may follow End', async () => {
  expect((await lp('min|x|end|Saved by the planning team')).warnings).toEqual(['m:4: the text after End is ignored']);
});

test.each([
  'SOS| S1 pick|  s1 1|  S2 2',
  'SOS| S1 SOS pick 1| s1 1| x:3| S1 SOS other 1| S2 2| s1 1',
  'SOS| S1|  s1|  S2',
  'SOS| S1 s1|  s1 s1 1|  s1 S2 2',
])('members are told from sets in %j', async (lines) => {
  const { allows } = await mps(`COLUMNS| s1 obj 1| S2 obj 1| x obj 1|${lines}`);
  expect([allows({ s1: 0, S2: 1, x: 0 }), allows({ s1: 1, S2: 1, x: 0 })]).toEqual([true, false]);
});

test('a blank name continues the column or set above, also with blanks in names and sequence numbers', async () => {
  const lines = [
    ...['NAME          MY MIX', 'ROWS', ' N  COST', ' G  ROW 1', ' G  ROW 2', 'COLUMNS', '    MY X      COST      1.0'],
    ...['              ROW 1     2.0            ROW 2     3.0', '              $ a note', 'RHS'],
    ...['    FIRST     ROW 1     4.0', '    SECOND    ROW 1     5.0', '              ROW 2     6.0', '', 'ENDATA'],
  ];
  const { json } = await read('mps', lines.map((line, k) => `${line.padEnd(72)}MIX${k}`).join('|'));
  expect(json).toMatchObject({
    name: 'MY MIX',
    constraints: [
      { coefficients: { 'MY X': 2 }, lower: 4 },
      { coefficients: { 'MY X': 3 }, lower: 0 },
    ],
  });
});

test.each([
  ['COLUMNS| a–b obj 1|BOUNDS| UP b a-b 1', 7, 'looks like "a–b" misspelt'],
  ['COLUMNS| x obj 1|ENDATA|BOUNDS| UP b x 1', 7, 'follows ENDATA'],
  ['COLUMNS| x obj 1| S2 obj 1|SOS| S1 set| x 1| S2 2', 10, 'a member or a new set'],
])('MPS refuses %j', async (lines, line, cause) => {
  await expect(mps(lines)).rejects.toMatchObject({ line, reason: expect.stringContaining(cause) });
});
