import { javascript } from '@codemirror/lang-javascript';
import { json } from '@codemirror/lang-json';
import { syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, lintGutter, setDiagnostics } from '@codemirror/lint';
import { EditorState, type Extension, Prec } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { basicSetup } from 'codemirror';
import { type Mark, isCode } from './messages.js';

/** In the page's own colours, which follow the system's light or dark scheme. */
const THEME: Extension = EditorView.theme({
  '&': { height: '100%', fontSize: '12px' },
  '.cm-gutters': { background: 'var(--card)', color: 'var(--soft)', borderColor: 'var(--rule)' },
  '.cm-activeLine, .cm-activeLineGutter': { background: 'color-mix(in srgb, var(--blue) 7%, transparent)' },
  '.cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground': {
    background: 'color-mix(in srgb, var(--blue) 25%, transparent)',
  },
  '.cm-cursor': { borderColor: 'var(--ink)' },
  '.cm-tooltip, .cm-panels, .cm-foldPlaceholder': { background: 'var(--page)', color: 'var(--ink)' },
  '.cm-button, .cm-textfield, .cm-search input, .cm-search button': { width: 'auto', background: 'var(--card)' },
  '.cm-search label': { display: 'inline' },
  '.cm-line:has(.cm-lintRange-error)': { background: 'color-mix(in srgb, var(--red) 16%, transparent)' },
  '.tok-keyword': { color: 'var(--violet)' },
  '.tok-string, .tok-string2': { color: 'var(--green)' },
  '.tok-number, .tok-bool': { color: 'var(--orange)' },
  '.tok-propertyName': { color: 'var(--blue)' },
  '.tok-comment': { color: 'var(--soft)' },
});

function languageOf(name: string): Extension {
  if (isCode(name)) return javascript();
  return /\.json(?:\.gz)?$/i.test(name) ? json() : [];
}

/** A model's code or file, with the solver's errors and warnings at their lines. */
export class Editor {
  private readonly view: EditorView;
  private readonly onSubmit: () => void;

  constructor(parent: HTMLElement, onSubmit: () => void) {
    this.view = new EditorView({ parent });
    this.onSubmit = onSubmit;
  }

  /** The text with its history of edits, to be put back later. */
  get state(): EditorState {
    return this.view.state;
  }

  set state(state: EditorState) {
    this.view.setState(state);
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  open(name: string, text: string): void {
    const run = (): boolean => {
      this.onSubmit();
      return true;
    };
    this.state = EditorState.create({
      doc: text,
      extensions: [
        basicSetup,
        Prec.highest(keymap.of([{ key: 'Mod-Enter', run }])),
        languageOf(name),
        syntaxHighlighting(classHighlighter),
        lintGutter(),
        THEME,
        EditorView.contentAttributes.of({ 'aria-label': 'Source' }),
      ],
    });
  }

  /** Replaces the marks, and brings an error into sight. */
  mark(marks: readonly Mark[]): void {
    const { doc } = this.view.state;
    const diagnostics = marks.map(({ line, severity, message }): Diagnostic => {
      const { from, to, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
      return { from: from + Math.max(text.search(/\S/), 0), to, severity, message };
    });
    const error = diagnostics.find(({ severity }) => severity === 'error');
    const effects = error && EditorView.scrollIntoView(error.from, { y: 'nearest', yMargin: 60 });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics), { effects });
  }
}
