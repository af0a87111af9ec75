/** An rpm's payload: cpio's "newc" format, or the stripped one in which an entry is only the index of a file. */
import { constants } from 'node:fs';
import { groupBy } from '../../model/collections.js';
import { InputError, quoted } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { fromBytes } from '../../model/text.js';
import type { MemberStream } from './member-stream.js';
import type { RpmFile } from './rpm-tags.js';
import { type TreeWriter, checkLimits, memberPath } from './tree-writer.js';

const damaged = (cause: string): InputError => new InputError(`its payload is damaged: ${cause}`);
const typeOf = ({ mode }: RpmFile): number => mode & constants.S_IFMT;

async function hexFields(stream: MemberStream, count: number): Promise<number[]> {
  const fields = (await stream.take(8 * count)).toString('latin1').match(/[\da-f]{8}/gi) ?? [];
  if (fields.length !== count) throw damaged('invalid number');
  return fields.map((field) => parseInt(field, 16));
}

/** The next entry's index or path, and the size that it states. Undefined at the trailer. */
async function nextEntry(stream: MemberStream): Promise<[file: number | string, size?: number] | undefined> {
  await stream.align(4);
  const magic = (await stream.take(6)).toString('latin1');
  if (magic === '07070X') return [(await hexFields(stream, 1))[0]!];
  if (magic !== '070701' && magic !== '070702') throw damaged('it is no cpio archive');
  const { 6: size, 11: nameSize = 0 } = await hexFields(stream, 13);
  if (nameSize > LIMITS.memberNameLength) throw damaged('a name is too long');
  const name = fromBytes((await stream.take(nameSize)).subarray(0, -1));
  return name === 'TRAILER!!!' ? undefined : [memberPath(name), size];
}

/** As in rpm, the header says what each file is. The payload only gives the content. */
export async function unpackPayload(
  stream: MemberStream,
  files: readonly RpmFile[],
  tree: TreeWriter,
): Promise<void> {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const regular = files.filter((file) => typeOf(file) === constants.S_IFREG && !file.isGhost);
  const links = groupBy(regular, ({ inode }) => inode);
  checkLimits(
    0,
    [...links.values()].reduce((sum, [file]) => sum + file!.size, 0),
  );

  const seen = new Set<RpmFile>();
  const written = new Set<RpmFile>();
  const linksSeen = new Map<string, number>();
  for (let entry; (entry = await nextEntry(stream));) {
    const [key, statedSize] = entry;
    const file = typeof key === 'number' ? files[key] : byPath.get(key);
    if (!file || seen.has(file)) throw damaged(`the header does not list ${quoted(`${key}`)}`);
    seen.add(file);
    await stream.align(4);
    if (typeOf(file) !== constants.S_IFREG || file.isGhost) {
      const size = statedSize ?? (typeOf(file) === constants.S_IFLNK ? file.size : 0);
      if (size > LIMITS.memberNameLength) throw damaged(`${quoted(file.path)} has data that it cannot have`);
      await stream.pass(size);
      continue;
    }
    // Of hard links, the last carries the data.
    const group = links.get(file.inode)!;
    linksSeen.set(file.inode, (linksSeen.get(file.inode) ?? 0) + 1);
    const size = statedSize ?? (linksSeen.get(file.inode) === group.length ? file.size : 0);
    if (size === 0 && file.size > 0 && group.length > 1) continue;
    if (size !== file.size) throw damaged(`the size of ${quoted(file.path)} differs from the header's`);
    await tree.file(file.path, file.mode, size, stream);
    written.add(file);
  }
  await stream.finish();

  for (const group of links.values()) {
    const original = group.find((file) => written.has(file));
    if (!original) throw damaged(`${quoted(group[0]!.path)} is missing`);
    for (const file of group) if (!written.has(file)) tree.hardLink(file.path, original.path);
  }
  for (const file of files) {
    if (typeOf(file) === constants.S_IFDIR) tree.folder(file.path);
    else if (typeOf(file) === constants.S_IFLNK && !file.isGhost) tree.symlink(file.path, file.target);
    else if (typeOf(file) !== constants.S_IFREG || file.isGhost) tree.emptyFile(file.path);
  }
  tree.finish();
}
