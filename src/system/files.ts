import {
  type Stats,
  closeSync,
  constants,
  lstatSync,
  openSync,
  readFileSync,
  readSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  statSync,
  chmodSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { UsageError, causeOf } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import { decodeText, fromBytes, toBytes } from '../model/text.js';

// Everything here is synchronous: for many small reads the thread pool costs several times the read itself.

export function lstat(path: string): Stats | undefined {
  try {
    return lstatSync(toBytes(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function stat(path: string): Stats | undefined {
  try {
    return statSync(toBytes(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function readLink(path: string): string {
  return fromBytes(readlinkSync(toBytes(path), 'buffer'));
}

export function realPath(path: string): string {
  return fromBytes(realpathSync.native(toBytes(path), 'buffer'));
}

export function readFolder(path: string): string[] {
  return readdirSync(toBytes(path), 'buffer').map(fromBytes);
}

/** Opens a file that was seen to be regular. Had it been swapped since, this neither follows nor blocks. */
export function openRegular(path: string): number {
  return openSync(toBytes(path), constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
}

export function readAt(descriptor: number, offset: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  let filled = 0;
  while (filled < length) {
    const count = readSync(descriptor, buffer, filled, length - filled, offset + filled);
    if (count === 0) return buffer.subarray(0, filled);
    filled += count;
  }
  return buffer;
}

export function readRange(path: string, offset: number, length: number): Buffer {
  const descriptor = openRegular(path);
  try {
    return readAt(descriptor, offset, length);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a text file that another file named. Anything but a regular file could block for ever. */
export function readRegularText(path: string): string {
  const stats = statSync(toBytes(path));
  if (!stats.isFile()) throw new Error('it is not a regular file');
  if (stats.size > LIMITS.textSize) throw new Error(`it is larger than ${LIMITS.textSize >> 20} MiB`);
  return decodeText(readRange(realPath(path), 0, stats.size || 1 << 20));
}

/** Reads a text file that the user named, such as a spec. `what` says so in the error. */
export function readUserText(path: string, what: string): string {
  try {
    const stats = statSync(toBytes(path));
    if (stats.size > LIMITS.textSize || stats.isCharacterDevice()) throw new Error('it is too large');
    return decodeText(readFileSync(toBytes(path)));
  } catch (error) {
    throw new UsageError(`cannot read ${what} ${path}: ${causeOf(error)}`);
  }
}

/** The real path of a folder that the user named. */
export function userFolder(path: string, what: string): string {
  const stats = stat(path);
  if (!stats?.isDirectory()) {
    throw new UsageError(`${what} ${path} ${stats ? 'is not a folder' : 'does not exist'}`);
  }
  return realPath(path);
}

/** As the XDG base directory specification has it, which ignores a relative path. */
export function cacheHome(): string {
  const given = process.env.XDG_CACHE_HOME;
  if (given?.startsWith('/')) return given;
  try {
    return `${homedir() || '/dev/null'}/.cache`;
  } catch {
    // A user without a home folder does without a cache: nothing can lie below this.
    return '/dev/null';
  }
}

/** Replaces a file at once or not at all. A link to it stays a link, and the file keeps its mode. */
export function writeAtomically(given: string, content: Buffer | string, mode?: number): void {
  const old = stat(given);
  if (old && !old.isFile()) return writeFileSync(toBytes(given), content);
  const path = old ? realPath(given) : given;
  const temporary = toBytes(`${path}.${process.pid}-${Math.random().toString(36).slice(2)}`);
  try {
    writeFileSync(temporary, content, { flag: 'wx', mode });
    if (old && mode === undefined) chmodSync(temporary, old.mode);
    renameSync(temporary, toBytes(path));
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** The size and the SHA-256 of a file. */
export function digestOf(diskPath: string, size: number): string {
  return `${size}:${process
    .getBuiltinModule('node:crypto')
    .createHash('sha256')
    .update(readRange(diskPath, 0, size))
    .digest('hex')}`;
}
