// Builds dist/ from src/.
import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

await import('./generate.mjs');
rmSync('dist', { recursive: true, force: true });
const { status } = spawnSync('tsc', { stdio: 'inherit', shell: true });
if (status !== 0) process.exit(status ?? 1);

// Loading a module costs Node about as long as a small model takes to solve, so the command and its threads are bundled.
const { outputFiles } = await build({
  entryPoints: [
    'dist/cli/main.js',
    'dist/bridge/bridge.js',
    'dist/batch/node/thread-main.js',
    'dist/batch/node/exact-main.js',
    'dist/batch/node/feeder-main.js',
  ],
  entryNames: '[name]',
  outdir: 'dist/cli',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  write: false,
  allowOverwrite: true,
});
rmSync('dist/cli', { recursive: true });
mkdirSync('dist/cli');
for (const { path, contents } of outputFiles) writeFileSync(path, contents);
chmodSync('dist/cli/main.js', 0o755);
