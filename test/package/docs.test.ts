import { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { exportsOf } from './declarations.js';
import { install, manifest, pack, run, scratchFolder, write } from './support.js';

const folder = scratchFolder();
const project = join(folder, 'project');
const installed = join(project, 'node_modules/hullbound');
const pages = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];
const textOf = (path) => readFileSync(path, 'utf8');

let files;
beforeAll(async () => {
  const packed = await pack(folder, (copy) => run('npm', ['run', 'docs', '--', '--out', join(copy, 'docs/api')]));
  files = packed.files;
  await install(project, packed.tarball);
  mkdirSync(join(project, 'node_modules/.bin'));
  symlinkSync(join(installed, manifest.bin.hullbound), join(project, 'node_modules/.bin/hullbound'));
});

/** In what the tutorial shows as printed, `…` stands for any text. */
const patternOf = (shown) => new RegExp(`^${shown.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replace(/…\n?/g, '[^]*')}$`);

test('the tutorial prints what it shows, when it is followed with the packed package', async () => {
  let commands = 0;
  for (const [, language, block] of textOf('docs/tutorial.md').matchAll(/^```(js|console)\n([^]*?)^```/gm)) {
    if (language === 'js') write(project, { [/^\/\/ (\S+)/.exec(block)[1]]: block });
    for (const [, command, shown] of language === 'js'
      ? []
      : block.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      const script = `exec 2>&1; ${command.replace(/^npx /, 'npx --offline --no -- ')}`;
      expect(await run('sh', ['-c', script], { cwd: project }), command).toMatch(patternOf(shown));
      commands++;
    }
  }
  expect(commands).toBe(textOf('docs/tutorial.md').match(/^\$ /gm).length);
});

test('the tarball holds every page, and a page of reference for every export', () => {
  expect(files).toEqual(expect.arrayContaining(pages));
  const described = files
    .filter((file) => /^docs\/api\/[\w-]+\/\w+\.md$/.test(file))
    .map((file) => basename(file, '.md'));
  expect(described).toEqual(expect.arrayContaining(exportsOf('dist/index.d.ts')));
});

test('the reference has the comments of functions and of inherited methods', () => {
  expect(textOf(join(installed, 'docs/api/functions/solveBatch.md'))).toContain('Solves a stream of models');
  expect(textOf(join(installed, 'docs/api/classes/Model.md'))).toMatch(/### noOverlap\(\)[^#]*overlap/);
});

test.each(pages)('every link of %s leads to a file and a heading', (page) => {
  const prose = (path) => textOf(path).replace(/^```[^]*?^```/gm, '');
  const anchorsOf = (path) =>
    [...prose(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = prose(page)
    .replace(/`[^`\n]*`/g, '')
    .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g);
  const broken = [...links].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
