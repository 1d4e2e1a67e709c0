// Embeds the WGSL shaders and the WebAssembly binaries in modules, so that a bundler has no other file to find.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const source = fileURLToPath(new URL('../src', import.meta.url));
const generated = join(source, 'generated');
// 12 MiB to start with, of which only the used part is mapped: once any memory grows, V8 checks every typed array for it.
const KERNEL_FLAGS = ['-O3', '--runtime', 'stub', '--enable', 'simd', '--noAssert', '--initialMemory', '192'];

function readFolder(folder, extension) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(extension));
  return names.toSorted().map((name) => [basename(name, extension), readFileSync(join(folder, name), 'utf8')]);
}

function embedShaders() {
  const shaders = Object.fromEntries(readFolder(join(source, 'shaders'), '.wgsl'));
  writeFileSync(join(generated, 'shaders.ts'), `export const shaders = ${JSON.stringify(shaders, null, 2)};\n`);
}

/** The first owner's folder holds the entry, which may import from the others'. */
async function embedKernel(name, ...owners) {
  const folders = owners.map((owner) => join(source, owner, 'assembly'));
  const [folder] = folders;
  const target = join(generated, `${name}.ts`);
  const inputs = JSON.stringify([KERNEL_FLAGS, folders.map((each) => readFolder(each, '.ts'))]);
  const stamp = `// ${createHash('sha256').update(inputs).digest('hex')}\n`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(stamp)) return;

  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main(['index.ts', '--baseDir', folder, '-o', 'kernel.wasm', ...KERNEL_FLAGS], {
    writeFile: (_name, contents) => (binary = contents),
  });
  if (error) throw new Error(`The kernel in ${folder} did not compile:\n${stderr.toString()}`);
  writeFileSync(target, `${stamp}export const ${name}Base64: string = '${Buffer.from(binary).toString('base64')}';\n`);
}

/** For the browser entry. Node reads the file from the package, whose exports hide it from bundlers. */
function embedGlpk() {
  const binary = readFileSync(join(dirname(createRequire(import.meta.url).resolve('glpk.js/node')), 'glpk.wasm'));
  const notice = '/*! GLPK, as built by glpk.js (https://github.com/jvail/glpk.js). GPL-3.0. */\n';
  writeFileSync(
    join(generated, 'glpk.ts'),
    `${notice}export const glpkBase64: string = '${binary.toString('base64')}';\n`,
  );
}

mkdirSync(generated, { recursive: true });
embedShaders();
embedGlpk();
await embedKernel('kernel', 'cpu');
await embedKernel('search', 'search', 'simplex');
