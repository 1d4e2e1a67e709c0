import type { EditorState } from '@codemirror/state';
import type { Editor } from './editor.js';
import type { ModelSource } from './messages.js';

/** An entry in the list of models, which keeps its edits while another is shown. */
export class Sheet {
  readonly title: string;
  readonly about: string;
  /** Of its file, whose extension tells code from the formats. */
  readonly name: string;
  /** As it was opened. A file has none until it has been decoded, and none at all if it is too large to edit. */
  private original: string | undefined;
  private readonly file: File | undefined;
  private kept: EditorState | undefined;

  constructor(title: string, about: string, name: string, content: string | File) {
    this.title = title;
    this.about = about;
    this.name = name;
    if (typeof content === 'string') this.original = content;
    else this.file = content;
  }

  get isFile(): boolean {
    return this.file !== undefined;
  }

  get hasText(): boolean {
    return this.original !== undefined;
  }

  show(editor: Editor): void {
    if (this.kept) editor.state = this.kept;
    else editor.open(this.name, this.original ?? '');
  }

  leave(editor: Editor): void {
    this.kept = editor.state;
  }

  /** Takes the file's text, unless that would undo an edit. */
  decoded(editor: Editor, text: string): void {
    if (text === this.original || this.isEdited(editor)) return;
    editor.open(this.name, (this.original = text));
  }

  /** A file that has not been edited is read again, since the encoding that is asked for may have changed. */
  source(editor: Editor): ModelSource {
    return { name: this.name, content: this.file && !this.isEdited(editor) ? this.file : editor.text };
  }

  private isEdited(editor: Editor): boolean {
    return this.hasText && editor.text !== this.original;
  }
}
