import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { manifest, run, scratchFolder, write } from '../package/support.js';
import { figuresOf, launch, openPage, rowsOf, scrollsSideways, withChromium } from './chromium.js';
import { INJECTED, NAMES, corners } from './models.js';

const folder = scratchFolder();
const model = JSON.stringify(corners(NAMES));

withChromium('a report of the command, opened as a file', () => {
  let browser;
  beforeAll(async () => void (browser = await launch({ webgpu: false })));
  afterAll(() => browser?.close());

  const hullbound = (command, input) =>
    run(process.execPath, [
      manifest.bin.hullbound,
      command,
      join(folder, input),
      '--quiet',
      '--report',
      join(folder, `${command}.html`),
    ]);

  async function openReport(command) {
    const page = await openPage(browser, pathToFileURL(join(folder, `${command}.html`)).href, {
      viewport: { width: 340, height: 700 },
    });
    expect(await page.locator(`${INJECTED}, script, [href], [src]`).count()).toBe(0);
    expect(await scrollsSideways(page)).toBe(false);
    expect(await page.getByRole('heading', { name: 'Where the time went' }).count()).toBe(1);
    return page;
  }

  test('shows a solve, with its names as text', async () => {
    write(folder, { 'a.json': model });
    await hullbound('solve', 'a.json');
    const page = await openReport('solve');
    expect(await page.title()).toBe(`${NAMES.model} · hullbound`);
    expect(await figuresOf(page)).toMatchObject({ Status: 'optimal', Objective: '17' });
    expect(await page.getByRole('img', { name: 'the best solution is 17' }).isVisible()).toBe(true);
    expect(await rowsOf(page, 'Decisions')).toEqual([
      [NAMES.disjunction, 'term 1', `${NAMES.x} ≥ 7 and ${NAMES.y} ≥ 1`],
    ]);
  });

  test('shows a batch with its errors, with names and messages as text', async () => {
    const bad = JSON.stringify({ ...corners(), [NAMES.x]: 1 });
    write(folder, { 'a.jsonl': [model, bad, model].join('\n') });
    await expect(hullbound('batch', 'a.jsonl')).rejects.toMatchObject({ cause: { code: 1 } });
    const page = await openReport('batch');
    expect(await figuresOf(page)).toMatchObject({ Models: '3', Proved: '2', Errors: '1' });
    expect(await page.getByRole('img', { name: '2 of 3 models ended with a proof' }).isVisible()).toBe(true);
    expect(await rowsOf(page, 'Errors')).toEqual([['1', '', expect.stringContaining(NAMES.x)]]);
    expect(await rowsOf(page, 'Decisions')).toEqual([[NAMES.disjunction, '', 'term 1: 2']]);
    expect((await rowsOf(page, 'Results'))[1].slice(0, 4)).toEqual(['2', NAMES.model, 'optimal', '17']);
  });
});
