import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { cacheFolder } from './cache.js';

export const MANIFEST: string = 'vk_swiftshader_icd.json';
export const LOADER: string = 'libvulkan.so.1';
const FILES: readonly string[] = [MANIFEST, LOADER, 'libvk_swiftshader.so'];
/** Where the Chromium of Debian and of Fedora, and Google Chrome, keep their copy. */
const BROWSER_FOLDERS: readonly string[] = ['/usr/lib/chromium', '/usr/lib64/chromium-browser', '/opt/google/chrome'];
const TAR_BLOCK: number = 512;

const holdsDriver = (folder: string): boolean => existsSync(join(folder, MANIFEST));

/** Writes the driver's files from a tar archive, whose headers have the name at byte 0 and the octal size at 124. */
function extract(tar: Buffer, folder: string): void {
  for (let at = 0; at < tar.length && tar[at] !== 0;) {
    const [name] = tar.toString('latin1', at, at + 100).split('\0');
    const size = Number.parseInt(tar.toString('latin1', at + 124, at + 136), 8);
    at += TAR_BLOCK;
    if (FILES.includes(name)) writeFileSync(join(folder, name), tar.subarray(at, at + size));
    at += TAR_BLOCK * Math.ceil(size / TAR_BLOCK);
  }
}

function packagedArchive(): string | undefined {
  try {
    const entry = createRequire(import.meta.url).resolve('@sparticuz/chromium');
    return join(dirname(entry), '..', '..', 'bin', 'swiftshader.tar.br');
  } catch {
    return undefined;
  }
}

/** The folder of the SwiftShader in @sparticuz/chromium, unpacked once into `cache`; nothing without that package. */
export function unpackSwiftShader(cache: string): string | undefined {
  const path = process.platform === 'linux' && process.arch === 'x64' ? packagedArchive() : undefined;
  if (!path || !existsSync(path)) return undefined;
  const archive = readFileSync(path);
  const folder = join(cache, `swiftshader-${createHash('sha256').update(archive).digest('hex').slice(0, 16)}`);
  if (holdsDriver(folder)) return folder;
  // The folder appears whole or not at all, however many processes start at once.
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    extract(brotliDecompressSync(archive), draft);
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!holdsDriver(folder)) throw error;
  }
  return folder;
}

/** A folder with SwiftShader: the one that HULLBOUND_SWIFTSHADER names, a browser's, or that of @sparticuz/chromium. */
export function findSwiftShader(): string | undefined {
  const named = process.env.HULLBOUND_SWIFTSHADER;
  if (named && !holdsDriver(named)) throw new Error(`HULLBOUND_SWIFTSHADER names a folder with no ${MANIFEST}`);
  return named || (BROWSER_FOLDERS.find(holdsDriver) ?? unpackSwiftShader(cacheFolder()));
}
