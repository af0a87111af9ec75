import {
  closeSync,
  ftruncateSync,
  linkSync,
  mkdirSync,
  openSync,
  symlinkSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { kindOf } from '../../formats/file-kind.js';
import { SHEBANG_SIZE } from '../../formats/shebang.js';
import { InputError, causeOf, isMachineFault, quoted } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { folderOf } from '../../model/paths.js';
import { toBytes } from '../../model/text.js';
import { resolveLinks } from '../../system/tree.js';
import type { MemberStream } from './member-stream.js';

type Entry =
  | { kind: 'folder' }
  | { kind: 'symlink'; target: string }
  | { kind: 'empty'; mode: number }
  | { kind: 'written' };

const ZEROS = Buffer.alloc(2 << 20);

/** Whether these first bytes show a file of which no built-in method reads more. */
function isPlainData(start: Buffer): boolean {
  const isZip = start.toString('latin1', 0, 2) === 'PK';
  return !isZip && start.length >= SHEBANG_SIZE && kindOf(start.subarray(0, SHEBANG_SIZE)) === 'data';
}

function describeSize(bytes: number): string {
  return bytes >= 2 ** 30 ? `${bytes / 2 ** 30} GiB` : `${bytes / 2 ** 20} MiB`;
}

/** Refuses a package that holds, or says that it holds, too much. */
export function checkLimits(members: number, size: number, sizeLimit: number = LIMITS.packageSize): void {
  if (members > LIMITS.packageMembers) {
    throw new InputError(`it has more members than the limit of ${LIMITS.packageMembers}`);
  }
  if (size > sizeLimit) {
    throw new InputError(`it unpacks to more than the limit of ${describeSize(sizeLimit)}`);
  }
}

/** A member's name as an absolute path within the package. */
export function memberPath(name: string): string {
  if (name.length > LIMITS.memberNameLength) {
    throw new InputError(`the name ${quoted(name)} is longer than the limit of ${LIMITS.memberNameLength}`);
  }
  const parts = name.split('/').filter((part) => part !== '' && part !== '.');
  if (parts.includes('..')) throw new InputError(`the member ${quoted(name)} leads outside the package`);
  return `/${parts.join('/')}`;
}

/**
 * Writes an archive's members below a folder. Symlinks are resolved in memory, as in a chroot, and are made last, so
 * nothing is ever written through one. All that has no data waits too: a flood of members is refused before it costs much.
 */
export class TreeWriter {
  private readonly entries = new Map<string, Entry>([['/', { kind: 'folder' }]]);
  private readonly folders = new Set<string>();
  private members = 0;
  private size = 0;

  constructor(
    readonly root: string,
    private readonly options: { sizeLimit?: number; skipsData?: boolean } = {},
  ) {}

  /** Counts what takes time to read, even if it is not written. */
  count(size: number): void {
    checkLimits(Math.max(++this.members, this.entries.size - 1), (this.size += size), this.options.sizeLimit);
  }

  folder(name: string): void {
    this.count(0);
    const path = this.resolve(name);
    // As dpkg does, a link to a folder stays where an archive has both.
    if (this.entries.get(path)?.kind !== 'symlink') this.place(path, { kind: 'folder' });
  }

  symlink(name: string, target: string): void {
    this.count(0);
    if (target === '' || target.includes('\0') || target.length > LIMITS.memberNameLength) {
      throw new InputError(`the link ${quoted(name)} has no valid target`);
    }
    this.place(this.resolve(name), { kind: 'symlink', target });
  }

  /** Also stands for what is owned but has no content to read: a device, a FIFO or a ghost. */
  emptyFile(name: string, mode = 0): void {
    this.count(0);
    this.place(this.resolve(name), { kind: 'empty', mode });
  }

  async file(name: string, mode: number, size: number, stream: MemberStream): Promise<void> {
    if (size === 0) return this.emptyFile(name, mode);
    this.count(size);
    const path = this.resolve(name);
    this.place(path, { kind: 'written' });
    const descriptor = this.create(path, mode);
    try {
      let [position, written] = [0, 0];
      let isWanted = true;
      await stream.pass(size, (whole) => {
        if (!isWanted) return;
        if (position === 0 && this.options.skipsData) isWanted = !isPlainData(whole);
        const piece = isWanted ? whole : whole.subarray(0, SHEBANG_SIZE);
        // Holes cost no disk.
        if (!piece.equals(ZEROS.subarray(0, piece.length))) {
          this.attempt(path, () => {
            for (let done = 0; done < piece.length;) {
              done += writeSync(descriptor, piece, done, piece.length - done, position + done);
            }
          });
          written = position + piece.length;
        }
        position += piece.length;
      });
      if (written < size) this.attempt(path, () => ftruncateSync(descriptor, size));
    } finally {
      closeSync(descriptor);
    }
  }

  hardLink(name: string, existing: string): void {
    this.count(0);
    const [path, original] = [this.resolve(name), this.resolve(existing)];
    const entry = this.entries.get(original);
    if (!entry || entry.kind === 'folder') {
      throw new InputError(
        `the hard link ${quoted(name)} names ${quoted(existing)}, which is outside the package`,
      );
    }
    if (path === original) return;
    this.place(path, entry);
    if (entry.kind !== 'written') return;
    this.makeFolder(folderOf(path));
    this.attempt(path, () => linkSync(this.onDisk(original), this.onDisk(path)));
  }

  finish(): void {
    for (const [path, entry] of this.entries) {
      if (entry.kind === 'folder') this.makeFolder(path);
      else if (entry.kind === 'empty') closeSync(this.create(path, entry.mode));
    }
    for (const [path, entry] of this.entries) {
      if (entry.kind === 'symlink') {
        this.attempt(path, () => symlinkSync(toBytes(entry.target), this.onDisk(path)));
      }
    }
  }

  private resolve(name: string): string {
    const path = resolveLinks(memberPath(name), false, (link) => {
      const entry = this.entries.get(link);
      return entry?.kind === 'symlink' ? entry.target : undefined;
    });
    if (path === undefined) throw new InputError(`the member ${quoted(name)} lies behind a loop of links`);
    return path;
  }

  /** A later member replaces an earlier one, but a folder stays a folder. */
  private place(path: string, entry: Entry): void {
    const earlier = this.entries.get(path);
    if (earlier && (earlier.kind === 'folder') !== (entry.kind === 'folder')) {
      throw new InputError(`the member ${quoted(path)} is both a folder and a file`);
    }
    if (earlier?.kind === 'written') unlinkSync(this.onDisk(path));
    const parent = folderOf(path);
    if (this.entries.get(parent)?.kind !== 'folder') this.place(parent, { kind: 'folder' });
    this.entries.set(path, entry);
  }

  private create(path: string, mode: number): number {
    this.makeFolder(folderOf(path));
    return this.attempt(path, () => openSync(this.onDisk(path), 'wx', mode & 0o111 ? 0o700 : 0o600));
  }

  private makeFolder(path: string): void {
    if (this.folders.has(path)) return;
    this.attempt(path, () => mkdirSync(this.onDisk(path), { recursive: true }));
    this.folders.add(path);
  }

  private onDisk(path: string): string | Buffer {
    return toBytes(this.root + path);
  }

  private attempt<T>(path: string, action: () => T): T {
    try {
      return action();
    } catch (error) {
      const message = `cannot unpack ${quoted(path)}: ${causeOf(error)}`;
      throw isMachineFault(error)
        ? new Error(`${message}; set TMPDIR to another disk`, { cause: error })
        : new InputError(message);
    }
  }
}
