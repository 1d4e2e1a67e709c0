import type { Device, ModelFormat } from '../src/browser.js';
import { describeAdapter, requestAdapter } from '../src/gpu/adapter.js';
import { MODEL_FORMATS } from '../src/io/formats.js';
import { Editor } from './editor.js';
import { EXAMPLES } from './examples.js';
import { type Reply, isCode } from './messages.js';
import { Sheet } from './sheet.js';
import { Solver } from './solver.js';
import { View, element, offer } from './view.js';

const form = element<HTMLFormElement>('form');
const models = element<HTMLSelectElement>('example');
const picker = element<HTMLInputElement>('file');
const valueOf = (id: string): string => element<HTMLInputElement>(id).value.trim();

/** In the order of the list of models: the examples, and then the last file that was opened. */
const sheets: Sheet[] = EXAMPLES.map(({ title, about, name, text }) => new Sheet(title, about, name, text));
let sheet: Sheet = sheets[0];
let view: View | undefined;
const editor: Editor = new Editor(element('editor'), () => form.requestSubmit());
const solver: Solver = new Solver(hear);

function showSource(): void {
  element('name').textContent = sheet.name;
  element('source').hidden = !sheet.hasText;
}

function hear(reply: Reply): void {
  if (reply.kind === 'decoded') {
    sheet.decoded(editor, reply.text);
    showSource();
  } else if (reply.kind === 'read') editor.mark(reply.marks);
  else if (reply.kind === 'failed') editor.mark(reply.mark ? [reply.mark] : []);
  view?.show(reply);
}

function select(index: number): void {
  sheet.leave(editor);
  sheet = sheets[(models.selectedIndex = index)];
  sheet.show(editor);
  showSource();
}

function start(): void {
  view?.close('');
  view = new View(sheet.title, sheet.about);
  const reading = {
    format: (valueOf('format') as ModelFormat) || undefined,
    encoding: valueOf('encoding') || undefined,
  };
  solver.solve({
    source: sheet.source(editor),
    reading: sheet.isFile ? reading : {},
    options: { device: valueOf('device') as Device, timeLimit: Number(valueOf('limit') || Infinity) },
  });
}

async function open(file: File | undefined): Promise<void> {
  if (!file) return;
  const { name } = file;
  const code = isCode(name) ? await file.text().catch(() => '') : undefined;
  sheets[EXAMPLES.length] = new Sheet(name, '', name, code ?? file);
  models.options[EXAMPLES.length] = new Option(name);
  select(EXAMPLES.length);
  if (code === undefined) return form.requestSubmit();
  // Code from elsewhere is shown before it is run.
  solver.drop();
  view?.close('');
  view = new View(name, 'Solve runs this code.');
  view.clear();
}

function acceptDrops(): void {
  const highlight = (on: boolean): boolean => document.body.classList.toggle('dragging', on);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener('dragleave', () => highlight(false));
  // Captured, or the editor would paste the file into the model that it shows.
  addEventListener(
    'drop',
    (event) => {
      highlight(false);
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      open(event.dataTransfer.files[0]);
    },
    { capture: true },
  );
}

async function describeGpu(): Promise<string> {
  const adapter = navigator.gpu && (await requestAdapter(navigator.gpu).catch(() => undefined));
  if (!adapter) return 'This browser offers no WebGPU adapter, so Automatic uses the CPU.';
  const { name, software } = describeAdapter(adapter);
  return `WebGPU adapter: ${name}${software ? ', in software, which Automatic does not use' : ''}.`;
}

for (const { title } of sheets) models.add(new Option(title));
for (const format of MODEL_FORMATS) element<HTMLSelectElement>('format').add(new Option(format, format));
form.addEventListener('submit', (event) => {
  event.preventDefault();
  start();
});
models.addEventListener('change', () => {
  select(models.selectedIndex);
  form.requestSubmit();
});
element('save').addEventListener('click', () =>
  offer('save', new Blob([editor.text]), sheet.name.replace(/\.gz$/i, '')),
);
picker.addEventListener('change', () => {
  open(picker.files?.[0]);
  // Or choosing the same file again, after an edit, would send no event.
  picker.value = '';
});
element('stop').addEventListener('click', () => {
  view?.stopping();
  solver.stop();
});
acceptDrops();
sheet.show(editor);
showSource();
start();
element('adapter').textContent = await describeGpu();
