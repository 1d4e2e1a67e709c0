import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { pickNames } from '../../src/cli/columns.js';
import { scratch, tiny } from '../batch/support.js';
import { jsonl, parseLines, run } from './support.js';

const x = (sides) => ({ coefficients: { 'x[0]': 1 }, ...sides });

/** The boiler, x[0], is off or gives 5 to 10; x[1] gives up to 3. They meet the demand at their prices. */
const plant = {
  version: 1,
  parameters: [
    { name: 'demand', value: 2 },
    { name: 'price[0]', value: 2 },
    { name: 'price[1]', value: 3 },
  ],
  variables: [
    { name: 'x[0]', lower: 0, upper: 10 },
    { name: 'x[1]', lower: 0, upper: 3 },
  ],
  objective: { coefficients: { 'x[0]': { parameters: { 'price[0]': 1 } }, 'x[1]': { parameters: { 'price[1]': 1 } } } },
  constraints: [{ name: 'need', coefficients: { 'x[0]': 1, 'x[1]': 1 }, lower: { parameters: { demand: 1 } } }],
  disjunctions: [
    {
      name: 'boiler',
      terms: [
        { term: 'off', is: x({ upper: 0 }) },
        { term: 'on', is: x({ lower: 5 }) },
      ],
    },
  ],
};

const SCENARIOS = 'scenario,demand\nlow,1\nodd,many\n"two\nlines, ""é""",8\n=1+1,99\n007,4\n';
const files = () => scratch({ 'm.json': plant, 's.csv': SCENARIOS });
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');
const rowsOf = (text) => parse(text, { columns: true, bom: true });
const near = (value) => expect.closeTo(value, 5);

describe('--set', () => {
  test('sets numbers, lists and entries for solve, whose summary opens with the named decisions', async () => {
    const { stdout } = await run(files(), 'solve m.json --set demand=6 --set price=[9,9] --set price[1]=1e0');
    expect(stdout).toMatch(
      /^Status +optimal\nObjective +46\nBound .*\n\nDecisions\n {2}boiler {2}on {2}x\[0\] ≥ 5\n\nValues\n/,
    );
    expect(stdout).toMatch(/\n\nTime .*\nWork .*\n$/);
  });

  test('applies to check and convert', async () => {
    const folder = files();
    writeFileSync(join(folder, 'r.json'), JSON.stringify({ values: { 'x[0]': 0, 'x[1]': 1 } }));
    expect((await run(folder, 'check m.json r.json')).status).toBe(1);
    expect((await run(folder, 'check m.json r.json --set demand=1')).status).toBe(0);
    expect((await run(folder, 'convert m.json - --to lp --set demand=7.25')).stdout).toContain('>= 7.25');
  });

  test('applies to each model of a batch, and one that lacks the parameter is an error', async () => {
    const folder = scratch({ 'm.json': plant, 'm.jsonl': jsonl([plant, tiny()]) });
    expect(parseLines((await run(folder, 'batch m.json m.jsonl --set demand=8')).stdout)).toMatchObject([
      { file: 'm.json', objective: near(16) },
      { objective: near(16) },
      { status: 'error', message: expect.stringContaining('no parameter "demand"') },
    ]);
  });

  test('lies under the scenarios, and says where they replace it', async () => {
    const { stdout, stderr } = await run(files(), 'batch m.json --scenarios s.csv --set price[1]=7 --set demand=0');
    expect(parseLines(stdout)[0].objective).toBeCloseTo(7, 5);
    expect(stderr).toContain('the scenarios set "demand" too');
  });

  test.each([
    ['demand', 'NAME=VALUE'],
    ['demand=', 'finite number'],
    ['demand=1,5', 'such as 1.5'],
    ['demand=1e999', 'finite number'],
    ['demnad=1', 'no parameter "demnad"; it has "demand"'],
    ['price=[1]', 'too short'],
  ])('refuses %s', async (setting, message) => {
    const { status, stderr } = await run(files(), `solve m.json --set ${setting}`);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

test('the tolerance flags reach the solve', async () => {
  const folder = scratch({ 'm.json': tiny() });
  await run(folder, 'batch m.json --out out --absolute-gap 0.5 --feasibility-tolerance 1e-7');
  expect(JSON.parse(read(folder, 'out.resume')).options).toEqual({
    '--absolute-gap': 0.5,
    '--feasibility-tolerance': 1e-7,
  });
});

test.each([
  [['y,x'], ['y', 'x[0]', 'x[1]']],
  [
    ['p[0,1], y', 'y'],
    ['p[0,1]', 'y'],
  ],
  [['a,b'], ['a,b']],
  [['*1]'], ['x[1]', 'p[0,1]']],
  [[''], []],
])('--variables %j picks %j', (lists, names) => {
  expect(pickNames(lists, ['x[0]', 'x[1]', 'xy', 'y', 'p[0,1]', 'a,b'], true)).toEqual(names);
});

describe('--out-format csv', () => {
  const call = 'batch m.json --scenarios s.csv --out-format csv';

  test('has a row for each scenario, with its parameters and decisions, and keeps text as text', async () => {
    const { stdout } = await run(files(), `${call} --explain`);
    expect(stdout).toMatch(
      /^index,name,status,objective,demand,off,on,x\[0\],x\[1\],bound,gap,stop,nodes,seconds,file,message\n/,
    );
    const rows = rowsOf(stdout);
    expect(rows).toMatchObject([
      { index: '0', name: 'low', status: 'optimal', demand: '1', off: '1', on: '0', stop: 'proved' },
      { name: 'odd', status: 'error', objective: '', demand: '', message: expect.stringContaining('s.csv:3') },
      { name: 'two\nlines, "é"', demand: '8', on: '1' },
      { name: "'=1+1", status: 'infeasible', 'x[0]': '', message: expect.stringMatching(/^conflict: constraint need/) },
      { name: "'007", demand: '4' },
    ]);
    expect([rows[2].objective, rows[2]['x[0]']].map(Number)).toEqual([near(16), near(8)]);
  });

  test("takes its columns from the first good model, and tells of another's that are missing", async () => {
    const odd = { version: 1, variables: ['status', '@a'].map((name) => ({ name, lower: -2, upper: -2 })) };
    const { stdout, stderr } = await run('.', 'batch - --out-format csv', { input: `bad\n${jsonl([odd, tiny()])}` });
    expect(rowsOf(stdout)).toMatchObject([
      { status: 'error' },
      { status: 'optimal', 'status (variable)': '-2', "'@a": '-2' },
      { name: 'tiny', "'@a": '' },
    ]);
    expect(stderr).toContain('model 2: "x" has no column');
  });

  test('shows the chosen variables of any model, and tells of a name that none has', async () => {
    const input = jsonl([plant, tiny()]);
    const { stdout, stderr } = await run('.', 'batch - --out-format csv --variables x[1],z --variables on', { input });
    expect(stdout).toMatch(/^index,name,status,objective,x\[1\],z,on,bound,/);
    expect(stderr).toContain('no solution of this run has a variable "z"\n');
    const refused = await run(files(), `${call} --variables z`);
    expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('the model has no variable "z"')]);
  });

  test('has a column for each of several objectives', async () => {
    const objectives = [{ name: 'fuel', coefficients: { x: 2 } }, { coefficients: { x: -1 } }];
    const input = jsonl([{ ...tiny(), objective: undefined, objectives }]);
    const [row] = rowsOf((await run('.', 'batch - --out-format csv', { input })).stdout);
    expect([row.fuel, row['objective #1']].map(Number)).toEqual([expect.closeTo(10, 3), expect.closeTo(-5, 3)]);
  });

  test('resumes from wherever it was cut, with the report whole', async () => {
    const folder = files();
    const resume = `${call} --out o.csv --resume --report r.html`;
    await run(folder, resume);
    const whole = read(folder, 'o.csv');
    const timeless = (text) => rowsOf(text).map((row) => ({ ...row, seconds: 0 }));
    expect(whole).toMatch(/^\uFEFFindex,/);
    for (const cut of [5, whole.indexOf('\n') + 1, whole.indexOf('lines,'), whole.length - 1, whole.length]) {
      writeFileSync(join(folder, 'o.csv'), whole.slice(0, cut));
      await run(folder, resume);
      expect(timeless(read(folder, 'o.csv'))).toEqual(timeless(whole));
      expect(read(folder, 'r.html').replace(/(?:<[^>]*>|\s)+/g, ' ')).toMatch(
        / 0 low 1 optimal 3 .* 4 007 4 optimal 10 /,
      );
    }
    expect(read(folder, 'o.csv')).toBe(whole);
  });

  test('does not resume with other columns, parameters or format, nor after an edit', async () => {
    const folder = files();
    await run(folder, `${call} --out o.csv`);
    const edited = read(folder, 'o.csv').replace('status', 'state');
    writeFileSync(join(folder, 'o.csv'), edited);
    for (const [flags, message] of [
      ['--variables x', '--variables was not given'],
      ['--set price=[1,1]', '--set was not given'],
      ['--out-format jsonl', '--out-format was "csv"'],
      ['', 'o.csv:1: cannot resume'],
    ]) {
      expect((await run(folder, `${call} --out o.csv --resume ${flags}`)).stderr).toContain(message);
    }
    expect(read(folder, 'o.csv')).toBe(edited);
  });

  test('is suggested for an --out that ends in .csv', async () => {
    const folder = files();
    const { stderr } = await run(folder, 'batch m.json --quiet --out o.CSV');
    expect(stderr).toBe('warning: o.CSV gets lines of JSON; give --out-format csv for a table\n');
    expect(parseLines(read(folder, 'o.CSV'))).toHaveLength(1);
  });
});
