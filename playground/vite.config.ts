import { type Plugin, defineConfig } from 'vite';
import { STYLE } from '../src/report/style.js';

/** These headers allow shared memory, through which Stop reaches a worker that is inside a long simplex run. */
const server = {
  host: '127.0.0.1',
  headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' },
};

const reportStyle: Plugin = {
  name: 'report-style',
  transformIndexHtml: (page) => page.replace('<!-- report style -->', `<style>${STYLE}</style>`),
};

export default defineConfig({
  base: './',
  plugins: [reportStyle],
  server,
  preview: server,
  build: { outDir: '../build/playground', emptyOutDir: true, chunkSizeWarningLimit: 1000 },
});
