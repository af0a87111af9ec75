/** An rpm of format 4 or 6: a lead, a signature, a header and a payload. */
import { ByteReader, truncated } from '../../formats/compression/byte-reader.js';
import { decompress } from '../../formats/compression/decompress.js';
import { InputError } from '../../model/errors.js';
import { readAt } from '../../system/files.js';
import { type BuiltPackage, SourcePackage, type UnpackFolders } from './built-package.js';
import { MemberStream } from './member-stream.js';
import { verifyHeader, verifyPayload } from './rpm-digests.js';
import { RpmHeader } from './rpm-header.js';
import { unpackPayload } from './rpm-payload.js';
import { filesOf, isSourcePackage, policiesOf, recordOf, scriptletsOf } from './rpm-tags.js';
import { TreeWriter } from './tree-writer.js';

const MAGIC = '\xed\xab\xee\xdb';
const LEAD_SIZE = 96;
/** The lead's major byte, in packages of format 4 and 6. */
const MAJORS = [3, 4];

export async function readRpm(
  descriptor: number,
  size: number,
  { root, skipsData }: UnpackFolders,
): Promise<BuiltPackage> {
  const lead = readAt(descriptor, 0, LEAD_SIZE);
  if (!MAGIC.startsWith(lead.toString('latin1', 0, 4))) {
    throw new InputError('it is no rpm: it does not begin as one');
  }
  if (lead.length < LEAD_SIZE) throw truncated('it');
  if (!MAJORS.includes(lead[4]!)) throw new InputError(`its lead has the unknown version ${lead[4]}`);

  const signature = new RpmHeader(descriptor, LEAD_SIZE, size, 'signature');
  const headerStart = LEAD_SIZE + Math.ceil(signature.bytes.length / 8) * 8;
  const header = new RpmHeader(descriptor, headerStart, size, 'header');
  await verifyHeader(signature, header);
  if (isSourcePackage(header) || lead[7] === 1) {
    throw new SourcePackage(recordOf(header));
  }
  const [record, files, scriptlets] = [recordOf(header), filesOf(header), scriptletsOf(header)];

  const payloadStart = headerStart + header.bytes.length;
  const payload = (): ByteReader => new ByteReader(descriptor, payloadStart, size - payloadStart);
  await verifyPayload(signature, header, payload, size - payloadStart);
  await unpackPayload(
    new MemberStream(decompress(payload()), 'its payload'),
    files,
    new TreeWriter(root, { skipsData }),
  );
  const documents = new Set(files.flatMap((file) => (file.isDocument || file.isGhost ? [file.path] : [])));
  return { format: 'rpm', record, documents, scriptlets, policies: policiesOf(header) };
}
