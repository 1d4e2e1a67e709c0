import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build, createLogger, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { dispatch } from '../../bench/families/index.js';
import { check, solve } from '../../src/index.js';
import { codeBlocks, install, pack, scratchFolder, write } from '../package/support.js';
import { launch, openPage, withChromium } from './chromium.js';
import { corners } from './models.js';

// A user's project with the packed package and no Vite configuration.
const folder = scratchFolder();
const root = join(folder, 'project');
const [documented] = codeBlocks('docs/browser.md');
const warnings = [];

const pageOf = (script) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="./${script}"></script>`;

beforeAll(async () => {
  await install(root, (await pack(folder)).tarball);
  write(root, {
    'index.html': pageOf('all.js'),
    'all.js': "import * as hullbound from 'hullbound'; Object.assign(globalThis, { hullbound });",
    'documented.html': pageOf('documented.js'),
    'documented.js': documented.code,
  });
  const note = (message) => warnings.push(message);
  const customLogger = { ...createLogger('silent'), warn: note, warnOnce: note, error: note };
  await build({ root, logLevel: 'warn', customLogger });
  // Built alone, so that whatever it does not name can be shaken out.
  const alone = { outDir: 'dist/alone', rolldownOptions: { input: join(root, 'documented.html') } };
  await build({ root, logLevel: 'warn', customLogger, base: './', build: alone });
});

test('Vite bundles the package with no warning, nothing of Node, and GLPK in a chunk of its own', () => {
  const assets = join(root, 'dist/assets');
  const chunks = readdirSync(assets).map((name) => [name, readFileSync(join(assets, name), 'utf8')]);
  expect(warnings).toEqual([]);
  expect(
    chunks.filter(([, code]) => /["'`]node:|browser-external|\bprocess\.|\bBuffer\./.test(code)).map(([name]) => name),
  ).toEqual([]);
  expect(chunks.some(([name]) => name.startsWith('glpk'))).toBe(true);
  expect(readFileSync(join(root, 'dist/index.html'), 'utf8')).not.toContain('glpk');
});

withChromium('the bundled library', () => {
  const models = [1, 2, 3].map((draw) => dispatch(1, draw, 5, 2));
  let server, url;
  beforeAll(async () => {
    server = await preview({ root, preview: { host: '127.0.0.1', port: 0 } });
    [url] = server.resolvedUrls.local;
  });
  afterAll(() => server?.close());

  /** Solves a batch in the page, and holds each result against simplex in Node. */
  async function solveInPage(page, device) {
    const results = await page.evaluate(
      ([all, options]) => Array.fromAsync(hullbound.solveBatch(all, options)),
      [models, { device }],
    );
    expect(results).toHaveLength(models.length);
    for (const result of results) {
      const { objective } = await solve(models[result.index], { device: 'exact' });
      expect([result.status, result.warnings]).toEqual(['optimal', undefined]);
      expect(result.objective / objective).toBeCloseTo(1, 3);
      expect(check(models[result.index], result).violations).toEqual([]);
    }
    return results.map(({ stats }) => stats);
  }

  test('runs WGSL on SwiftShader, which auto does not pick', async () => {
    const browser = await launch({ webgpu: true });
    onTestFinished(() => browser.close());
    const page = await openPage(browser, url);
    expect(await page.evaluate(() => hullbound.devices())).toMatchObject({ auto: 'cpu', gpu: { software: true } });
    const stats = await solveInPage(page, 'gpu');
    for (const each of stats)
      expect(each).toMatchObject({ device: 'gpu', adapter: expect.stringMatching(/swiftshader/i) });
    expect(stats.some(({ firstOrderBounds }) => firstOrderBounds > 0)).toBe(true);
  });

  describe('with no WebGPU adapter', () => {
    let browser;
    beforeAll(async () => void (browser = await launch({ webgpu: false })));
    afterAll(() => browser?.close());

    test('falls back to SIMD', async () => {
      const page = await openPage(browser, url);
      const devices = await page.evaluate(() => hullbound.devices());
      expect(devices).toMatchObject({
        auto: 'cpu',
        gpu: null,
        exact: ['glpk'],
        notes: [expect.stringContaining('WebGPU')],
      });
      for (const { device } of await solveInPage(page, 'auto')) expect(device).toBe('cpu');
      expect((await solveInPage(page, 'cpu')).some(({ firstOrderBounds }) => firstOrderBounds > 0)).toBe(true);
    });

    test('gives a typed error for what a browser lacks', async () => {
      const page = await openPage(browser, url);
      const errors = await page.evaluate(async (model) => {
        delete Navigator.prototype.gpu;
        const calls = [
          () => hullbound.solve(model, { device: 'gpu' }),
          () => hullbound.solve(model, { exact: 'highs' }),
          () => hullbound.solveBatch([model], { redis: 'redis://unused.invalid' }).next(),
          async () => new hullbound.Model().writeTask('a.lp'),
        ];
        return Promise.all(calls.map((call) => call().catch(String)));
      }, corners());
      expect(errors).toEqual(
        [
          /^DeviceError: [^]*has no WebGPU/,
          /^OptionError: .*highs/,
          /^OptionError: .*redis/,
          /^HullboundError: .*formatModel/,
        ].map((pattern) => expect.stringMatching(pattern)),
      );
    });

    test('runs the code of docs/browser.md', async () => {
      const page = await openPage(browser, url);
      const [message] = await Promise.all([page.waitForEvent('console'), page.goto(`${url}alone/documented.html`)]);
      expect([message.text()]).toEqual(documented.printed);
    });
  });
});
