/** A .deb, as deb(5) describes it: an ar archive of a version, a tar of control files and a tar of the payload. */
import { ByteReader, truncated } from '../../formats/compression/byte-reader.js';
import { compressionOf, decompress } from '../../formats/compression/decompress.js';
import { parseControl } from '../../formats/deb-control.js';
import { InputError, quoted } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { lstat, readAt, readRegularText } from '../../system/files.js';
import type { BuiltPackage, UnpackFolders } from './built-package.js';
import { maintainerScripts, runsLdconfig } from './deb-scripts.js';
import { MemberStream } from './member-stream.js';
import { unpackTar } from './tar.js';
import { TreeWriter } from './tree-writer.js';

const MAGIC = '!<arch>\n';
const HEADER_SIZE = 60;
const MAX_MEMBERS = 100;

interface Member {
  name: string;
  start: number;
  size: number;
}

/** The version, the control files and the payload. Members that begin with `_`, and any after those three, are extras. */
function membersOf(descriptor: number, fileSize: number): Member[] {
  const head = readAt(descriptor, 0, MAGIC.length).toString('latin1');
  if (!MAGIC.startsWith(head)) throw new InputError('it is no Debian package: it does not begin as one');
  const members: Member[] = [];
  for (let at = MAGIC.length, count = 0; members.length < 3 && count < MAX_MEMBERS; count++) {
    const header = readAt(descriptor, at, HEADER_SIZE).toString('latin1');
    if (header.length < HEADER_SIZE) throw truncated('it');
    const [, name, size] = /^(.{16}).{32}(\d+) *`\n$/s.exec(header) ?? [];
    if (name === undefined) throw new InputError('an ar header is damaged');
    const member = { name: name.trimEnd().replace(/\/$/, ''), start: at + HEADER_SIZE, size: Number(size) };
    if (member.start + member.size > fileSize) throw truncated(`its member ${quoted(member.name)}`);
    if (!member.name.startsWith('_')) members.push(member);
    at = member.start + member.size + (member.size % 2);
  }
  ['debian-binary', 'control.tar', 'data.tar'].forEach((expected, i) => {
    if (members[i]?.name.startsWith(expected)) return;
    throw new InputError(`it is no Debian package: ${expected} is missing or out of order`);
  });
  return members;
}

/** Why dpkg would not unpack a member. zlib passes plain data through, and reads on after a stream. */
function refusalOf(
  name: string,
  compression: string | undefined,
  isPax: boolean,
  hasStreams: boolean,
): string | undefined {
  const suffix = name.replace(/^\w+\.tar\.?/, '');
  const isData = name.startsWith('data');
  if (!['', 'gz', 'xz', 'zst', ...(isData ? ['bz2', 'lzma'] : [])].includes(suffix)) {
    return `it takes no member ${name}; use gz, xz or zst`;
  }
  if (suffix !== (compression ?? (suffix === 'gz' ? 'gz' : ''))) {
    return `${name} is ${compression ? `compressed as ${compression}` : 'not compressed'}, which its name does not say`;
  }
  if (hasStreams) return `${name} is several ${compression} streams, and dpkg reads only the first`;
  return isData && isPax ? `${name} has pax headers; write it in GNU's tar format` : undefined;
}

export async function readDeb(
  descriptor: number,
  size: number,
  folders: UnpackFolders,
): Promise<BuiltPackage> {
  const [version, control, data] = membersOf(descriptor, size) as [Member, Member, Member];
  const format = readAt(descriptor, version.start, Math.min(version.size, 16)).toString('latin1');
  if (!format.startsWith('2.')) throw new InputError(`its format ${quoted(format.trim())} is not supported`);
  const refusals: string[] = [];
  const unpackMember = async (member: Member, tree: TreeWriter): Promise<void> => {
    const input = new ByteReader(descriptor, member.start, member.size);
    const compression = compressionOf(input);
    const stream = new MemberStream(decompress(input), member.name);
    let firstEnd: number | undefined;
    input.onStreamEnd = () => (firstEnd ??= stream.position);
    const { isPax, end } = await unpackTar(stream, tree);
    const refusal = refusalOf(member.name, compression, isPax, (firstEnd ?? end) < end);
    if (refusal) refusals.push(refusal);
  };

  await unpackMember(control, new TreeWriter(folders.control, { sizeLimit: LIMITS.packageMetadata }));
  const path = `${folders.control}/control`;
  const record = lstat(path)?.isFile() ? parseControl(readRegularText(path)) : undefined;
  if (!record) throw new InputError('it has no control file that names the package');
  await unpackMember(data, new TreeWriter(folders.root, folders));
  return {
    format: 'deb',
    record,
    refusal: refusals[0],
    documents: new Set(),
    runsLdconfig: runsLdconfig(folders.control),
    scriptlets: maintainerScripts(folders.control),
  };
}
