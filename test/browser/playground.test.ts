import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { formatModel } from '../../src/index.js';
import { scratchFolder } from '../package/support.js';
import { PATIENCE_MS, figuresOf, launch, openPage, rowsOf, scrollsSideways, withChromium } from './chromium.js';
import { INJECTED, NAMES, corners, marketSplit } from './models.js';

const folder = scratchFolder();
const config = {
  root: 'playground',
  logLevel: 'warn',
  cacheDir: join(folder, 'cache'),
  build: { outDir: join(folder, 'site') },
};

/** The figures once the solve has ended. */
async function ended(page) {
  await page.locator('#stop:disabled').waitFor();
  return (await page.getByRole('alert').textContent()) || figuresOf(page);
}

async function pick(page, label) {
  await page.getByLabel('Model', { exact: true }).selectOption({ label });
  return ended(page);
}

async function open(page, name, content) {
  await page
    .getByLabel('Open a file')
    .setInputFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) });
  return ended(page);
}

/** Checks that the drawn boxes lie in their frame and apart, and gives their number. */
async function countSeparateBoxes(page) {
  const boxes = await page
    .locator('polygon.box')
    .evaluateAll((all) =>
      all.map((box) => box.getBBox()).map(({ x, y, width, height }) => [x, x + width, y, y + height]),
    );
  const overlap = (a, b, side) => Math.min(a[side + 1], b[side + 1]) - Math.max(a[side], b[side]) > 0.01;
  expect(boxes.filter((a, i) => boxes.slice(0, i).some((b) => overlap(a, b, 0) && overlap(a, b, 2)))).toEqual([]);
  expect(boxes.flat().filter((side) => !(side > -0.01 && side < 100.01))).toEqual([]);
  return boxes.length;
}

async function stopsWithASchedule(page) {
  await page.getByLabel('Model', { exact: true }).selectOption({ label: 'Job shop, 20 × 15 (hard)' });
  await expect
    .poll(() => figuresOf(page), { timeout: PATIENCE_MS })
    .toMatchObject({ Status: 'solving…', Gap: expect.stringMatching(/%/) });
  expect(await page.locator('#statistics polyline').count()).toBe(2);
  await page.getByRole('button', { name: 'Stop' }).press('Enter');
  const { Status, Objective, Bound } = await ended(page);
  expect(Status).toBe('feasible stopped');
  expect(Number(Bound)).toBeLessThan(Number(Objective));
  expect(await countSeparateBoxes(page)).toBe(300);
  expect(await page.locator(':focus').textContent()).toBe('Solve');
}

withChromium('the playground', () => {
  let server, url;
  beforeAll(async () => {
    await build(config);
    server = await preview({ ...config, preview: { port: 0 } });
    [url] = server.resolvedUrls.local;
  });
  afterAll(() => server?.close());

  describe('with no WebGPU adapter', () => {
    let browser;
    beforeAll(async () => void (browser = await launch({ webgpu: false })));
    afterAll(() => browser?.close());

    test('solves each example on the CPU and draws it', async () => {
      const page = await openPage(browser, url);
      const shop = await ended(page);
      expect(shop.Status).toBe('optimal');
      expect(await page.getByRole('img', { name: `ends at ${shop.Objective}.` }).count()).toBe(1);
      expect(await countSeparateBoxes(page)).toBe(48);
      expect(await page.getByRole('status').textContent()).toBe(`optimal, objective ${shop.Objective}`);

      // The rectangles have an area of 205, which 17 × 12 cannot hold.
      expect(await pick(page, 'Strip packing')).toMatchObject({ Status: 'optimal', Objective: '18' });
      expect(await countSeparateBoxes(page)).toBe(10);
      // The rooms have an area of 99, so the perimeter is at least 4·√99; they fit in 10 × 10.
      const floor = await pick(page, 'Floor layout (conic)');
      expect([floor.Status, floor.Objective > 39.79, floor.Objective < 40.01]).toEqual(['optimal', true, true]);
      expect(await countSeparateBoxes(page)).toBe(4);
      expect(await page.getByText('On cpu: WebAssembly SIMD').count()).toBe(1);

      expect(Number((await pick(page, '2D: three discs')).Objective)).toBeCloseTo(20, 2);
      expect(await pick(page, '2D: no bounds')).toMatchObject({ Status: 'optimal', Objective: '23' });
      expect(await pick(page, '2D: three modes')).toMatchObject({ Status: 'optimal', Objective: '61' });
      expect(await page.locator('polygon.term').count()).toBe(3);
      expect(await page.locator('polygon.hull').count()).toBe(1);
      expect(await page.getByRole('img', { name: 'Optimum (4, 9)' }).count()).toBe(1);
    });

    test('shows a running solve, stops it with its best schedule, and keeps to a time limit', async () => {
      const page = await openPage(browser, url);
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
      await stopsWithASchedule(page);
      await page.getByLabel('Time limit').fill('0.2');
      await page.getByLabel('Time limit').press('Enter');
      expect((await ended(page)).Status).toMatch(/ time limit$/);
    });

    test('stops inside the exact engine', async () => {
      const page = await openPage(browser, url);
      await page.getByLabel('Device').selectOption('exact');
      const buffer = Buffer.from(JSON.stringify(marketSplit()));
      await page.getByLabel('Open a file').setInputFiles({ name: 'split.json', mimeType: 'text/plain', buffer });
      await expect
        .poll(() => figuresOf(page), { timeout: PATIENCE_MS })
        .toMatchObject({ Status: 'solving…', Time: expect.stringMatching(/\d s$/) });
      await page.getByRole('button', { name: 'Stop' }).click();
      expect((await ended(page)).Status).toMatch(/ stopped$/);
    });

    test('stops on a static host too, where memory cannot be shared', async () => {
      const plain = await preview({ ...config, configFile: false, preview: { host: '127.0.0.1', port: 0 } });
      onTestFinished(() => plain.close());
      const page = await openPage(browser, plain.resolvedUrls.local[0]);
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
      await stopsWithASchedule(page);
    });

    test('reads every format, plain, gzip and UTF-16', async () => {
      const page = await openPage(browser, url);
      const files = { 'a.cbf': 'VER\n3\nOBJSENSE\nMIN\nVAR\n1 1\nL+ 1\nOBJACOORD\n1\n0 1\nOBJBCOORD\n17\n' };
      for (const format of ['json', 'ptf', 'lp', 'mps']) files[`a.${format}`] = await formatModel(corners(), format);
      Object.assign(files, {
        'a.mps.gz': gzipSync(files['a.mps']),
        unnamed: Buffer.from(`\uFEFF${files['a.lp']}`, 'utf16le'),
      });
      for (const [name, content] of Object.entries(files)) {
        expect(await open(page, name, content), name).toMatchObject({ Status: 'optimal', Objective: '17' });
        expect(await page.locator('#title').textContent()).toBe(name);
      }
    });

    test('says what is wrong with a file or a device, and goes on', async () => {
      const page = await openPage(browser, url);
      expect(await open(page, 'a.lp', 'min\n x\nst\n c: x >= \nend')).toMatch(/cannot be read\s*a\.lp:\d: /);
      expect(await open(page, 'a.json', '')).toContain('a.json: the file is empty');
      expect(await open(page, 'a.json', '{"version":1,"variables":[{"name":"x","lowr":0}]}')).toMatch(
        /variables\[0\].*lowr/,
      );
      expect(await open(page, 'a.mps.gz', gzipSync('NAME a\nROWS\n').subarray(0, 15))).toContain(
        'damaged or truncated',
      );
      expect(await open(page, 'notes', 'hello')).toContain('set the format under “File options”');
      await page.getByLabel('Device').selectOption('gpu');
      expect(await pick(page, '2D: no bounds')).toContain('there is no WebGPU adapter');
      await page.getByLabel('Device').selectOption('exact');
      expect((await pick(page, '2D: three modes')).Objective).toBe('61');
    });

    test('names the conflict of an infeasible file, in the encoding that is asked for', async () => {
      const page = await openPage(browser, url);
      await page.getByText('File options').click();
      await page.getByLabel('Encoding').fill('windows-1251');
      const text = 'min\n x\nst\n \xEC\xE0\xEB\xEE: x <= 1\n \xEC\xED\xEE\xE3\xEE: x >= 2\nend\n';
      expect((await open(page, 'a.lp', Buffer.from(text, 'latin1'))).Status).toBe('infeasible');
      expect(await rowsOf(page, 'Conflict')).toEqual([
        ['constraint', 'мало', 'x ≤ 1'],
        ['constraint', 'много', 'x ≥ 2'],
      ]);
    });

    test('takes a dropped file, keeps its names as text, and saves the result and the report', async () => {
      const page = await openPage(browser, url);
      await page.evaluate(
        ([name, text]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([text], name));
          document.querySelector('main').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
        },
        [`${NAMES.x}.json`, JSON.stringify(corners(NAMES))],
      );
      expect((await ended(page)).Objective).toBe('17');
      expect(await page.locator('#title').textContent()).toBe(`${NAMES.x}.json`);
      expect(await rowsOf(page, 'Values')).toEqual([
        [NAMES.x, '7'],
        [NAMES.y, '1'],
      ]);
      expect(await page.locator('#drawing .legend').textContent()).toContain(NAMES.disjunction);
      expect(await page.locator(INJECTED).count()).toBe(0);

      async function save(name) {
        const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('link', { name }).click()]);
        return readFileSync(await download.path(), 'utf8');
      }
      expect(JSON.parse(await save('result as JSON')).activeTerms).toEqual([1]);
      expect(await save('report')).toMatch(/^<!doctype html>[^]*Decisions/);
    });

    async function rewrite(page, text) {
      await page.getByRole('textbox', { name: 'Source' }).press('ControlOrMeta+a');
      await page.keyboard.insertText(text);
      await page.keyboard.press('ControlOrMeta+Enter');
      return ended(page);
    }
    const marked = (page) => page.locator('.cm-line:has(.cm-lintRange-error)').allTextContents();
    const HEAD = "import { Domain, Model } from 'hullbound';\nconst model = new Model();\n";

    test('solves edited code, and keeps it while another model is shown', async () => {
      const page = await openPage(browser, url);
      await pick(page, '2D: no bounds');
      const code = `${HEAD}model.objective('maximize', model.variable('x', Domain.lessThan(42)));`;
      expect((await rewrite(page, code)).Objective).toBe('42');
      expect((await pick(page, 'An LP file')).Objective).toBe('200');
      expect((await pick(page, '2D: no bounds')).Objective).toBe('42');
      const [download] = await Promise.all([page.waitForEvent('download'), page.locator('#save').click()]);
      expect(readFileSync(await download.path(), 'utf8')).toBe(code);
    });

    test('shows an error of syntax, of an import, of the code and of the model at its line', async () => {
      const page = await openPage(browser, url);
      await pick(page, '2D: no bounds');
      for (const [line, reason] of [
        ['const x = ;', 'Unexpected token'],
        ["import fs from 'node:fs';", '"node:fs" cannot be imported'],
        ["import { readModel } from 'hullbound';", '"hullbound" has no export "readModel"'],
        ['modle.variable();', 'ReferenceError: modle is not defined'],
        ["model.variable('x', 2).plus([1, 2, 3]);", ''],
      ]) {
        expect(await rewrite(page, `${HEAD}${line}\n// the end`)).toContain(`open.mjs:3: ${reason}`);
        expect(await marked(page)).toEqual([line]);
      }
      expect(await rewrite(page, 'const other = 1;')).toContain('there is no model');
      expect(await marked(page)).toEqual([]);
    });

    test('shows a file with its fault marked, and solves it once that is mended', async () => {
      const page = await openPage(browser, url);
      const text =
        '{\n"version": 1,\n"variables": [{ "name": "x", "lowr": 3 }],\n"objective": { "coefficients": { "x": 1 } }\n}';
      await open(page, 'a.json.gz', gzipSync(text));
      expect(await marked(page)).toEqual([text.split('\n')[2]]);
      expect((await rewrite(page, text.replace('lowr', 'lower'))).Objective).toBe('3');
      expect(await marked(page)).toEqual([]);
    });

    test('runs opened code only when asked to', async () => {
      const page = await openPage(browser, url);
      const buffer = Buffer.from(`${HEAD}throw new Error('it ran');`);
      await page.getByLabel('Open a file').setInputFiles({ name: 'mine.js', mimeType: 'text/plain', buffer });
      await page.getByText('Solve runs this code.').waitFor();
      expect(await page.getByRole('alert').textContent()).toBe('');
      await page.getByRole('button', { name: 'Solve' }).click();
      expect(await ended(page)).toContain('mine.js:3: Error: it ran');
    });

    test('fits a phone, and names every control and picture', async () => {
      const page = await openPage(browser, url, { viewport: { width: 340, height: 700 } });
      await ended(page);
      expect(await scrollsSideways(page)).toBe(false);
      const tree = await page.locator('body').ariaSnapshot();
      expect(tree).toContain('combobox "Device"');
      expect(tree.match(/- (?:button|combobox|textbox|spinbutton|link|img)(?! ").*/g)).toBeNull();
    });

    test('is served to loopback alone by the development server', async () => {
      const development = await (await createServer({ ...config, server: { port: 0, watch: null } })).listen();
      onTestFinished(() => development.close());
      expect(development.httpServer.address().address).toBe('127.0.0.1');
      const page = await openPage(browser, development.resolvedUrls.local[0]);
      expect((await ended(page)).Status).toBe('optimal');
    });
  });

  test('solves on WebGPU in its worker', async () => {
    const browser = await launch({ webgpu: true });
    onTestFinished(() => browser.close());
    const page = await openPage(browser, url);
    await page.getByText(/WebGPU adapter: .*swiftshader/).waitFor();
    await page.getByLabel('Device').selectOption('gpu');
    expect(await pick(page, '2D: three modes')).toMatchObject({ Status: 'optimal', Objective: '61' });
    expect(await page.locator('#outcome').innerText()).not.toContain('on the CPU');
    expect(await page.locator('#statistics').innerText()).toMatch(/On gpu: .*swiftshader[^]*Iterations\s+[1-9]/);
  });
});
