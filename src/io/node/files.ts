import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { shownArgument } from '../../djc/secrets.js';
import { FileError } from '../errors.js';
import { LIMITS, overLimit } from '../limits.js';

/** The path that stands for standard input or output. */
export const STANDARD_STREAM: string = '-';

const CHUNK_BYTES: number = 1 << 18;

const GZIP_NAME: RegExp = /\.gz$/i;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EPIPE: 'the pipe was closed',
};

export function inputName(path: string): string {
  return path === STANDARD_STREAM ? 'standard input' : shownArgument(path);
}

/** The bytes of a file or of standard input. With `whole`, a regular file comes as one chunk, which saves a copy. */
export async function* fileChunks(path: string, whole: boolean): AsyncGenerator<Uint8Array> {
  try {
    if (path === STANDARD_STREAM) return yield* process.stdin;
    const file = await open(path);
    try {
      const size = whole ? (await file.stat()).size : 0;
      if (size > LIMITS.bytes) throw new FileError(path, undefined, overLimit('bytes', LIMITS.bytes));
      if (size > 0) return yield await file.readFile();
      for (;;) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES);
        if (bytesRead === 0) return;
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await file.close();
    }
  } catch (error) {
    throw explained(error, inputName(path), 'read');
  }
}

/** Writes text to a file, as gzip if the path ends in `.gz`, or to standard output. */
export async function writeText(path: string, pieces: Iterable<string>): Promise<void> {
  if (path !== STANDARD_STREAM) {
    const gzip = GZIP_NAME.test(path) ? (await import('node:zlib')).gzipSync : undefined;
    return writeFileChunks(path, textChunks(pieces), gzip);
  }
  try {
    const { pipeline } = await import('node:stream/promises');
    await pipeline(textChunks(pieces), process.stdout, { end: false });
  } catch (error) {
    throw explained(error, 'standard output', 'written');
  }
}

/** A file that exists is replaced only once the new one is complete. `gzip` is used if the path ends in `.gz`. */
export function writeFileChunks(path: string, chunks: Iterable<Buffer>, gzip?: (bytes: Buffer) => Buffer): void {
  const writeTo = (file: number): void => {
    try {
      for (const chunk of gzip && GZIP_NAME.test(path) ? [gzip(Buffer.concat([...chunks]))] : chunks)
        writeFileSync(file, chunk);
    } finally {
      closeSync(file);
    }
  };
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe cannot be replaced.
    if (existing && !existing.isFile()) return writeTo(openSync(path, 'w'));
    const target = existing ? realpathSync(path) : path;
    const draft = join(dirname(target), `.hullbound-${Math.random().toString(36).slice(2)}.tmp`);
    const file = openSync(draft, 'wx', existing?.mode);
    try {
      writeTo(file);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw explained(error, path, 'written');
  }
}

export function* textChunks(pieces: Iterable<string>): Generator<Buffer> {
  let chunk = '';
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_BYTES) continue;
    yield Buffer.from(chunk);
    chunk = '';
  }
  yield Buffer.from(chunk);
}

/** An error of the system as a `FileError`; any other as it is. */
export function explained(error: unknown, name: string, verb: string): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  return code && syscall ? new FileError(name, undefined, `cannot be ${verb}: ${CAUSES[code] ?? code}`) : error;
}
