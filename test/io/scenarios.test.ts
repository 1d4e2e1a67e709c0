import { expect, test } from 'vitest';
import { readingsOf } from '../../src/io/csv/numbers.js';
import { parseScenarios } from '../../src/io/index.js';

async function rows(lines, parameters = ['a', 'b']) {
  const found = [];
  for await (const { values, error } of parseScenarios(lines.replaceAll('|', '\r\n'), parameters, { name: 'm' })) {
    found.push(error?.message ?? parameters.map((name) => values[name]));
  }
  return found;
}

test.each([
  'a,b|1.5,2|3,-1234',
  'b;a|2;1,5|-1.234;3',
  'a;b;Remarks|1,5 €;２;fine|3;1234-',
  'sep=;|a;b;|1,5;2;|;;||3;-1 234;',
  'Plan for May,,|,,| A , B |"1,5",2|3,"-1234"',
  ',a,b|0,1.50,2|1,3,"-1,234"',
  'scenario\ta\tb|"two|lines"\t$1.50\t200%|x\t3e0\t(1,234.00)',
  'a,b|1.5,2|# more|a,b|3,−1234',
  'a,b|1.5,2|b,a|-1234,3',
  'a|a;b|1,5;2,-|3,–;-1.234,--',
  'Plan;b;May|Year;2024|Values of;a|case;a;b|a;1.5;2.-|b;3:-;(1234.– €)',
  'b;7|a,b,,|scenario,b,a,Remarks|x,2,1.5,a|y,-1234,3,b',
])('reads %j', async (lines) => {
  expect(await rows(lines)).toEqual([
    [1.5, 2],
    [3, -1234],
  ]);
});

test('a dash for no cents is no minus, and shows the decimal mark', async () => {
  expect(await rows('a;b|40,-;1.234|€ 1.234,-;40,50-')).toEqual([
    [40, 1234],
    [1234, -40.5],
  ]);
});

test('a dash for no whole units, which may be a minus, is refused', () => {
  expect(['-,50', '€ –,50', '-0,50'].map((cell) => readingsOf(cell)[','])).toEqual([NaN, NaN, -0.5]);
});

test.each(['a|scenario,a|low,5', 'Plan,a|Year,2024|scenario,a|low,5', 'a,2024|a|5', 'a,Remarks|5,a'])(
  'a title or remark that names the only parameter is not the header in %j',
  async (lines) => {
    expect(await rows(lines, ['a'])).toEqual([[5]]);
  },
);

test('later rows show what an ambiguous number means', async () => {
  expect(await rows('a;b|1.234;1|0,5;1')).toEqual([
    [1234, 1],
    [0.5, 1],
  ]);
  expect(await rows('a;b|1.234;1|0.5;1')).toEqual([
    [1.234, 1],
    [0.5, 1],
  ]);
  expect(await rows('a,b|"1,234",1')).toEqual([expect.stringContaining('may be 1234 or 1.234')]);
});

test('the entries of a matrix may be headed with or without quotes', async () => {
  expect(await rows('"c[0,0]",c[0,1]|1,2', ['c[0,0]', 'c[0,1]'])).toEqual([[1, 2]]);
});

test('a bad row is an error for that row alone', async () => {
  expect(await rows('a,b|1|1,#N/A|1,2,5|"1,2|5,6|"3,4|0x10,1e999|7,8')).toEqual([
    'm:2: there is no value for "b"',
    'm:3: "#N/A" for "b" is not a finite number',
    expect.stringContaining('m:4: there is a value in a column with no heading'),
    'm:5: a quote is misplaced or not closed',
    [5, 6],
    'm:7: a quote is misplaced or not closed',
    'm:8: "0x10" for "a" is not a finite number',
    [7, 8],
  ]);
});

test('a scenario has its line and label', async () => {
  const { value } = await parseScenarios('name,__proto__\n\nlow,1', ['__proto__']).next();
  expect([value.line, value.label, Object.entries(value.values)]).toEqual([3, 'low', [['__proto__', 1]]]);
});

test.each([
  ['a,c|1,2', 'm:1: the column "c" is not a parameter'],
  ['a,A|1,2', 'two columns for "a"'],
  ['1,2|3,4', 'm:1: "1,2" is not a header'],
  ['', 'no header'],
])('the header of %j is refused', async (lines, message) => {
  await expect(rows(lines)).rejects.toThrow(message);
});
