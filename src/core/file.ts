import { type Stats, closeSync } from 'node:fs';
import { kindOf } from '../formats/file-kind.js';
import { SHEBANG_SIZE, interpreterName, parseShebang } from '../formats/shebang.js';
import type { FileKind, InputFile } from '../method.js';
import { getOrCreate } from '../model/collections.js';
import { LimitError } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import { decodeText } from '../model/text.js';
import { openRegular, readAt, readLink, readRange } from '../system/files.js';

/** What classification learnt of a file. It is plain data, so that it can be sent to a plug-in's process. */
export type FileFacts = Pick<
  InputFile,
  'path' | 'diskPath' | 'kind' | 'size' | 'executable' | 'interpreter' | 'linkTarget' | 'scriptlet' | 'runBy'
>;

/** Reads the head of a file. FIFOs, sockets, devices and folders are never opened, and give undefined. */
export function classify(path: string, diskPath: string, stats: Stats): FileFacts | undefined {
  const isLink = stats.isSymbolicLink();
  if (!isLink && !stats.isFile()) return undefined;
  const head = isLink ? undefined : readRange(diskPath, 0, Math.min(stats.size, SHEBANG_SIZE));
  const shebang = head && parseShebang(head);
  return {
    path,
    diskPath,
    kind: head ? kindOf(head) : 'symlink',
    size: stats.size,
    executable: !isLink && (stats.mode & 0o111) !== 0,
    interpreter: shebang && interpreterName(shebang),
    linkTarget: isLink ? readLink(diskPath) : undefined,
  };
}

export class ClassifiedFile implements InputFile {
  readonly path: string;
  readonly diskPath: string;
  readonly kind: FileKind;
  readonly size: number;
  readonly executable: boolean;
  readonly interpreter: string | undefined;
  readonly linkTarget: string | undefined;
  readonly scriptlet: string | undefined;
  readonly runBy: string | undefined;
  /** Known once its text was read. */
  namesReqprov: boolean | undefined;
  #parsed: Map<unknown, () => unknown> | undefined;
  #descriptor: number | undefined;
  #parsing = 0;
  #users = 0;

  /** `content` stands in for a file that is not on disk, such as a scriptlet. */
  constructor(
    facts: FileFacts,
    readonly content?: string,
  ) {
    this.path = facts.path;
    this.diskPath = facts.diskPath;
    this.kind = facts.kind;
    this.size = facts.size;
    this.executable = facts.executable;
    this.interpreter = facts.interpreter;
    this.linkTarget = facts.linkTarget;
    this.scriptlet = facts.scriptlet;
    this.runBy = facts.runBy;
  }

  async text(): Promise<string> {
    return this.textSync();
  }

  textSync(): string {
    if (this.size > LIMITS.textSize) {
      throw new LimitError(
        `larger than the limit of ${LIMITS.textSize >> 20} MiB for text; leave it out with --skip`,
      );
    }
    const text = decodeText(this.readSync(0, this.size));
    this.namesReqprov ??= /reqprov/i.test(text);
    return text;
  }

  async read(offset: number, length: number): Promise<Buffer> {
    return this.readSync(offset, length);
  }

  readSync(offset: number, length: number): Buffer {
    if (this.content !== undefined) return Buffer.from(this.content).subarray(offset, offset + length);
    const available = Math.max(0, Math.min(length, this.size - offset));
    if (this.#parsing === 0) return readRange(this.diskPath, offset, available);
    // A reader of a binary format makes many small reads: the file stays open until it returns.
    return readAt((this.#descriptor ??= openRegular(this.diskPath)), offset, available);
  }

  parse<T>(reader: (file: InputFile) => T): T {
    const result = getOrCreate((this.#parsed ??= new Map<unknown, () => unknown>()), reader, () => {
      this.#parsing++;
      try {
        const value = reader(this);
        return () => value;
      } catch (error) {
        return () => {
          throw error;
        };
      } finally {
        if (--this.#parsing === 0 && this.#descriptor !== undefined) {
          closeSync(this.#descriptor);
          this.#descriptor = undefined;
        }
      }
    });
    return result() as T;
  }

  /** What was parsed is kept until every method that retained the file has released it. */
  retain(): void {
    this.#users++;
  }

  release(): void {
    if (--this.#users <= 0) this.#parsed = undefined;
  }
}
