/** The digests that rpm checks. Signatures are not checked: that needs the user's keys, and is `rpm -K`'s job. */
import { createHash } from 'node:crypto';
import { type ByteReader, type Chunks, truncated } from '../../formats/compression/byte-reader.js';
import { decompress } from '../../formats/compression/decompress.js';
import { InputError } from '../../model/errors.js';
import type { RpmHeader } from './rpm-header.js';
import { checkLimits } from './tree-writer.js';

type Digest = [hash: string, expected: string];

/** In the signature. */
const HEADER_DIGESTS = { sha1: 269, sha256: 273, 'sha3-256': 279 };
const [TOTAL_SIZE, LONG_TOTAL_SIZE, TOTAL_MD5] = [1000, 270, 1004];
/** In the main header. A payload that was compressed anew, as from a delta rpm, has only its content's digest. */
const PAYLOAD_DIGESTS = { sha256: 5092, sha512: 5121, 'sha3-256': 5123 };
const CONTENT_DIGESTS = { sha256: 5097, sha512: 5122, 'sha3-256': 5124 };
const PAYLOAD_SIZE = 5112;

function digestsOf(header: RpmHeader, tags: Record<string, number>): Digest[] {
  return Object.entries(tags).flatMap(([hash, tag]): Digest[] =>
    header.has(tag) ? [[hash, header.string(tag)!]] : [],
  );
}

async function match(digests: Digest[], ...parts: Chunks[]): Promise<boolean> {
  const hashes = digests.map(([hash]) => createHash(hash));
  let size = 0;
  for (const part of parts) {
    for await (const chunk of part) {
      checkLimits(0, (size += chunk.length));
      for (const hash of hashes) hash.update(chunk);
    }
  }
  return hashes.every((hash, i) => hash.digest('hex') === digests[i]![1].toLowerCase());
}

export async function verifyHeader(signature: RpmHeader, header: RpmHeader): Promise<void> {
  if (!(await match(digestsOf(signature, HEADER_DIGESTS), [header.bytes]))) {
    throw new InputError('its header does not match its digest');
  }
}

export async function verifyPayload(
  signature: RpmHeader,
  header: RpmHeader,
  payload: () => ByteReader,
  size: number,
): Promise<void> {
  const [digests, md5] = [digestsOf(header, PAYLOAD_DIGESTS), signature.binary(TOTAL_MD5)?.toString('hex')];
  const isIntact =
    digests.length === 0 && md5
      ? await match([['md5', md5]], [header.bytes], payload().chunks())
      : await match(digests, payload().chunks());
  if (isIntact) return;
  const ofContent = digestsOf(header, CONTENT_DIGESTS);
  if (ofContent.length > 0 && (await match(ofContent, decompress(payload())).catch(() => false))) return;

  const total = signature.numbers(LONG_TOTAL_SIZE)[0] ?? signature.numbers(TOTAL_SIZE)[0] ?? 0;
  if (size < (header.numbers(PAYLOAD_SIZE)[0] ?? total - header.bytes.length)) throw truncated('its payload');
  throw new InputError('its payload does not match its digest');
}
