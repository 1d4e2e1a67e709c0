import { expect, test } from 'vitest';
import { objectiveValue } from '../../src/djc/check.js';
import { read } from './support.js';

const mps = (lines) => read('mps', `NAME|ROWS| N obj|${lines}|ENDATA`);
const INTEGER = " m 'MARKER' 'INTORG'| x obj 1| m 'MARKER' 'INTEND'";

test.each([
  ['L', 2, [3, 5]],
  ['L', -2, [3, 5]],
  ['G', -2, [5, 7]],
  ['E', 2, [5, 7]],
  ['E', -2, [3, 5]],
  ['L', 1e30, [-Infinity, 5]],
])('a row of type %s with the range %d', async (type, range, sides) => {
  const { constraints } = (await mps(` ${type} c|COLUMNS| x c 1|RHS| c 5|RANGES| r c ${range}`)).problem;
  expect([constraints.lower[0], constraints.upper[0]]).toEqual(sides);
});

test.each([
  ['UP b x 4', [0, 4], false],
  ['up x 4', [0, 4], false],
  ['UP b x -4', [-Infinity, -4], false],
  ['UP b x -4| LO b x 0', [0, -4], false],
  ['LO b x -1.5D+1', [-15, Infinity], false],
  ['LO b x -1e30| UP b x Infinity', [-Infinity, Infinity], false],
  ['FX b x 2', [2, 2], false],
  ['FR b x', [-Infinity, Infinity], false],
  ['FR x', [-Infinity, Infinity], false],
  ['MI x 0', [-Infinity, Infinity], false],
  ['UP b x 1| PL b x', [0, Infinity], false],
  ['BV b x 1.0', [0, 1], true],
  ['LI b x 2', [2, Infinity], true],
  ['UI b x 2', [0, 2], true],
  ['UP b x 1| UP other x 2', [0, 1], false],
])('the bound %j', async (lines, box, isInteger) => {
  const { bounds, integers } = await mps(`COLUMNS| x obj 1|BOUNDS| ${lines}`);
  expect([bounds.x, integers.length > 0]).toEqual([box, isInteger]);
});

test('a column that is only in BOUNDS is added with a warning', async () => {
  const { bounds, warnings } = await mps('COLUMNS|BOUNDS| UP b y 1');
  expect([bounds.y, warnings]).toEqual([[0, 1], [expect.stringContaining('m:6: "y" is not in COLUMNS')]]);
});

test('an integer with no bound is binary, and the choice is stated', async () => {
  const { bounds, warnings } = await mps(`COLUMNS|${INTEGER}`);
  expect([bounds.x, warnings]).toEqual([[0, 1], [expect.stringMatching(/^m:6: .* binary/)]]);
  expect((await mps(`COLUMNS|${INTEGER}|BOUNDS| LO b x 0`)).bounds.x).toEqual([0, Infinity]);
});

test.each([
  [' x obj 1', 'LO b x 1.5| SC b x 3', [0, 1.5, 2]],
  [' x obj 1', 'SC b x| LO b x 2', [0, 2, 9]],
  [' x obj 1', 'SC b x 3', [0, 1, 1.5, 2]],
  [' x obj 1', 'SI b x 3| LO b x 1.5', [0, 2]],
  [INTEGER, 'LO b x 1.5| SC b x 3', [0, 2]],
  [INTEGER, 'SC b x 3| LO b x 1', [0, 1, 2]],
  [INTEGER, 'SC b x 3| LO b x 1.5', [0, 1.5, 2]],
])('the column %j with %j', async (column, lines, expected) => {
  const { allows } = await mps(`COLUMNS|${column}|BOUNDS| ${lines}`);
  expect([0, 1, 1.5, 2, 9].filter((x) => allows({ x }))).toEqual(expected);
});

test.each([
  'NAME|OBJSENSE|    MAX|OBJNAME|    b|ROWS| N a| N b|COLUMNS| x a 7 b 2|RHS| r b -3|ENDATA',
  'objsense maximize|rows|n b|columns|x\tb\t2 $ comment|rhs|RHS b -3|endata|notes',
  '*SENSE:Maximize|NAME|ROWS| N b| N a|COLUMNS| x a 7|* comment|| x b 2|RHS| b -3|ENDATA',
  '  NAME m|  OBJSENSE|    MAX|  ROWS|   N b|  COLUMNS|   x b 2|  RHS|   r b -3|  ENDATA',
])('reads the sense, the objective and its constant in %j', async (lines) => {
  const { problem } = await read('mps', lines);
  expect([problem.sense, `${problem.cost}`, problem.offset]).toEqual(['maximize', '2', 3]);
});

test('fixed columns allow blanks in names, and card numbers', async () => {
  const { json } = await read(
    'mps',
    [
      'NAME          MY MODEL|ROWS| N  COST| L  ROW 1|COLUMNS',
      '    MY X 1    COST               1.0   ROW 1              2.0'.padEnd(72) + '00000010',
      'RHS|              ROW 1              4.0|BOUNDS| UP BND 1     MY X 1             3.0|ENDATA',
    ].join('|'),
  );
  expect(json).toMatchObject({
    name: 'MY MODEL',
    variables: [{ name: 'MY X 1', upper: 3 }],
    constraints: [{ name: 'ROW 1', coefficients: { 'MY X 1': 2 }, upper: 4 }],
  });
});

const XYZ = 'COLUMNS| x obj 1| y obj 1| z obj 1';

test.each([
  `${XYZ}|SOS| S2 set|    z 3|    x 1|    y 2`,
  `${XYZ}|SOS| S2 SOS set 1|    z:3|    set x:1|    y:2`,
  `${XYZ}|SOS| S2|    x|    y|    z`,
  `${XYZ}|SETS| S2 set| S1 other|    set z 3|    set x 1|    set y 2`,
  "COLUMNS| S2 set 'MARKER' 'SOSORG'| x obj 1| y obj 1| z obj 1| set 'MARKER' 'SOSEND'",
])('reads the set in %j', async (lines) => {
  const { allows } = await mps(lines);
  expect([allows({ x: 0, y: 1, z: 1 }), allows({ x: 1, y: 0, z: 1 })]).toEqual([true, false]);
});

test('an indicator switches a row, with its range', async () => {
  const { allows } = await mps(' G c|COLUMNS| x c 1| b obj 1|RHS| c 2|RANGES| c 1|BOUNDS| BV B b|INDICATORS| IF c b 0');
  expect([0, 1].map((b) => [1, 2, 4].filter((x) => allows({ b, x })))).toEqual([[2], [1, 2, 4]]);
});

test('reads general constraints', async () => {
  const { allows } = await mps(`${XYZ}|GENCONS| MAX g|    y|    x|    2| PWL p|    x z|    0 1|    1 3`);
  expect(
    [
      [1, 2, 3],
      [3, 3, 7],
      [1, 1, 3],
      [1, 2, 2],
    ].map(([x, y, z]) => allows({ x, y, z })),
  ).toEqual([true, true, false, false]);
});

test.each([
  'QUADOBJ| x x 2| x y 1| y y 4',
  'QSECTION obj| x x 2| y x 1| y y 4',
  'QMATRIX| x x 2 y 1| y x 1| y y 4',
  'QSECTION| x x 2| x y 1| y x 1| y y 4',
  'QCMATRIX obj| x x 1| x y 0.5| y x 0.5| y y 2',
])('%j adds x² + xy + 2y² to the objective', async (lines) => {
  const { problem } = await mps(`${XYZ}|${lines}`);
  const linear = await mps(XYZ);
  expect(objectiveValue(problem, [1, 2, 0]) - objectiveValue(linear.problem, [1, 2, 0])).toBe(11);
});

test('reads cones over columns', async () => {
  const { cones } = (await mps(`${XYZ}|CSECTION a 0.0 RQUAD| z| y| x|CSECTION b 0.25 PPOW| x| y| z`)).problem;
  expect(cones.map(({ type, rows, weights }) => [type, `${rows.index}`, weights])).toEqual([
    ['rotatedQuadratic', '2,1,0', undefined],
    ['power', '0,1,2', [0.25, 0.75]],
  ]);
});

test.each([
  ['COLUMNS| x obj 1,5', 5, 'decimal comma'],
  ['COLUMNS| x c 1', 5, '"c" is not in ROWS'],
  ['COLUMNS| x obj', 5, 'pairs'],
  [' L obj', 4, 'twice'],
  ['COLUMNS| x obj 1|QUADOBJ| x y 1', 7, '"y" is not in COLUMNS'],
  ['COLUMNS| x obj 1|BOUNDS| UP b x', 7, 'found nothing'],
  ['COLUMNS| x obj 1|BOUNDS| XX b x 1', 7, 'not a type of bound'],
  ['COLUMNS| x obj 1|RHS| obj 1| obj 2', 8, 'two right-hand sides'],
  ['COLUMNS| x obj 1|SCENARIOS| NAME a', 6, '"SCENARIOS" is unknown'],
  ['COLUMNS| x obj 1|INDICATORS| IF obj x 1', 7, 'L, G or E'],
  ['COLUMNS| x obj 1|QUADOBJ| x x -1', 6, 'non-convex'],
  ['COLUMNS| x obj 1|QUADOBJ| x x 1|CSECTION k 0 QUAD| x', 8, 'not supported'],
  ['COLUMNS| x obj 1|ENDATA|NAME|QUADOBJ| x x 1', 8, 'follows ENDATA'],
])('refuses %j', async (lines, line, cause) => {
  await expect(mps(lines)).rejects.toMatchObject({ line, reason: expect.stringContaining(cause) });
});
