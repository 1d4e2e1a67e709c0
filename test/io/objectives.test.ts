import { expect, test } from 'vitest';
import { formatModel, parseModel, solve } from '../../src/index.js';

const lp = (head, tail = '') => `${head.replaceAll('|', '\n')}\nSubject To\n c: x + y <= 4\n${tail}End\n`;
const mps = (rows, tail = '') =>
  `NAME\nROWS\n${rows.replaceAll('|', '\n')}\n L c\nCOLUMNS\n x a 1 c 1\n y b 2 c 1\nRHS\n RHS c 4 a -7\n${tail}ENDATA\n`;

test('LP objectives are ordered by priority, and added up by weight where it is equal', async () => {
  const { objectives } = await parseModel(
    lp(
      'Maximize multi-objectives| none:| late: Priority=1 Weight=-2|  x + 1| a: reltol = 0.1 priority=5|  x|  + y' +
        '| b: Priority=5 Weight=-3 AbsTol=2|  y + 1',
    ),
    { format: 'lp' },
  );
  expect(objectives).toEqual([
    {
      name: 'a + b',
      sense: 'maximize',
      coefficients: { x: 1, y: -2 },
      constant: -3,
      absoluteLoss: 2,
      relativeLoss: 0.1,
    },
    { name: 'late', sense: 'minimize', coefficients: { x: 2 }, constant: 2 },
    { name: 'none', sense: 'maximize', coefficients: {} },
  ]);
});

test('objectives of one priority are a plain objective', async () => {
  const model = await parseModel(lp('Minimize multi-objectives| a: Weight=2|  x| b: Weight=-1|  y'), { format: 'lp' });
  expect([model.sense, model.objective, model.objectives]).toEqual([
    'minimize',
    { coefficients: { x: 2, y: -1 } },
    undefined,
  ]);
});

test('MPS takes a sense that comes after the rows, and a constant for each objective', async () => {
  const model = await parseModel(mps(' N b 1 1 0 0| N a 2 1 1 0', 'OBJSENSE\n MAX\n'), { format: 'mps' });
  const { values, objectives } = await solve(model);
  expect(values).toEqual({ x: 3, y: 1 });
  expect(objectives).toMatchObject([
    { name: 'a', value: 10, best: 11 },
    { name: 'b', value: 2 },
  ]);
});

const MODEL = {
  version: 1,
  variables: [
    { name: 'x', lower: 0, upper: 9 },
    { name: 'y', lower: 0, upper: 8 },
    { name: 'idle', lower: 0 },
  ],
  objectives: [
    { name: 'first', sense: 'maximize', coefficients: { y: 1, x: 1 }, constant: 5, relativeLoss: 0.000123456 },
    { name: 'empty', sense: 'minimize', coefficients: {}, constant: 2 },
    { name: 'last', sense: 'minimize', coefficients: { x: 3 }, constant: -1, absoluteLoss: 1.25e-7 },
  ],
  constraints: [{ coefficients: { x: 1, y: 1 }, upper: 10 }],
  disjunctions: [{ terms: [[{ coefficients: { x: 1 }, upper: 0 }], [{ coefficients: { x: 1 }, lower: 4 }]] }],
};

test.each(['json', 'lp', 'mps', 'fixed-mps'].flatMap((format) => ['indicator', 'big-m'].map((form) => [format, form])))(
  '%s keeps the objectives, with disjunctions as %s',
  async (format, disjunctions) => {
    const back = await parseModel(await formatModel(MODEL, format, { disjunctions }), { format });
    expect(back.objectives).toEqual(MODEL.objectives);
    expect((await solve(back)).objective).toBeCloseTo(11, 6);
  },
);

test('PTF is refused, since it would lose objectives', async () => {
  await expect(formatModel(MODEL, 'ptf')).rejects.toThrow('cannot hold several objectives');
});

test.each([
  [
    'lp',
    lp('Minimize multi-objectives| a: Rank=1|  x'),
    2,
    'expected Priority, Weight, AbsTol or RelTol, found "Rank"',
  ],
  ['lp', lp('Minimize multi-objectives| a: Weight=1 Weight=2|  x'), 2, 'has Weight twice'],
  ['lp', lp('Minimize multi-objectives| a: AbsTol=-1|  x'), 2, 'cannot be negative'],
  ['lp', lp('Minimize multi-objectives| a: Priority=high|  x'), 2, 'expected a number'],
  ['lp', lp('Minimize multi-objectives| a:|  x y'), 3, "the next objective's name"],
  ['lp', lp('Minimize multi-objectives| a:|  [ x ^ 2 ] / 2'), 3, 'must be linear'],
  ['lp', lp('Minimize multi-objectives| a: Priority=1|  x| b:|  y|PWLObj| x: (0, 0) (1, 2)'), 7, 'must be linear'],
  ['lp', lp('Minimize| x|Maximize| y'), 3, 'list several under Minimize multi-objectives'],
  ['mps', mps(' N a 2 1 0| N b 1 1 0 0'), 3, 'a priority, a weight'],
  ['mps', mps(' N a 2 1 0 0| N b'), 4, 'each N row needs a priority'],
  ['mps', mps(' N a 2 1 0 0| N b 1 1 0 0', 'QSECTION a\n x x 2\n'), 11, 'must be linear'],
])('%s fault %# is refused at its line', async (format, text, line, reason) => {
  await expect(parseModel(text, { format })).rejects.toMatchObject({ line, message: expect.stringContaining(reason) });
});
