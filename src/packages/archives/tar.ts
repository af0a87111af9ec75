/** The tar formats that deb(5) allows: v7, ustar, GNU's long names and sizes, and pax. Names are bytes, which libraries decode. */
import { InputError, quoted } from '../../model/errors.js';
import { fromBytes } from '../../model/text.js';
import type { MemberStream } from './member-stream.js';
import type { TreeWriter } from './tree-writer.js';

const BLOCK = 512;
const MAX_EXTENSION = 1 << 20;

const damaged = (cause: string): InputError => new InputError(`a tar header is damaged: ${cause}`);

function text(bytes: Buffer, start = 0, length = bytes.length): string {
  const field = bytes.subarray(start, start + length);
  return fromBytes(field.includes(0) ? field.subarray(0, field.indexOf(0)) : field);
}

function number(header: Buffer, start: number, length: number): number {
  if (header[start] === 0x80) {
    return header.subarray(start + 1, start + length).reduce((sum, byte) => sum * 256 + byte, 0);
  }
  const digits = text(header, start, length).trim();
  if (!/^[0-7]*$/.test(digits)) throw damaged('invalid number');
  return parseInt(digits || '0', 8);
}

/** Records of `LENGTH KEY=VALUE\n`. */
function paxFields(bytes: Buffer): Record<string, string> {
  const fields: Record<string, string> = {};
  for (let at = 0; at < bytes.length;) {
    const length = parseInt(bytes.toString('latin1', at, at + 10));
    const [, key, value] = /^\d+ ([^=]+)=([^\0]*)\n$/.exec(fromBytes(bytes.subarray(at, at + length))) ?? [];
    if (!(length > 0) || (key === 'size' && !/^\d+$/.test(value!))) throw damaged('invalid pax record');
    if (key === 'path' || key === 'linkpath' || key === 'size') fields[key] = value!;
    at += length;
  }
  return fields;
}

/** Returns whether it has pax headers, and where its last member ends. */
export async function unpackTar(
  stream: MemberStream,
  tree: TreeWriter,
): Promise<{ isPax: boolean; end: number }> {
  const found = { isPax: false, end: 0 };
  let extended: Record<string, string | undefined> = {};
  // An archive may lack the empty blocks at its end.
  while (stream.position === 0 || !(await stream.atEnd())) {
    const header = await stream.take(BLOCK);
    let sum = 0;
    for (let i = 0; i < BLOCK; i++) sum += i >= 148 && i < 156 ? 32 : header[i]!;
    if (sum === 8 * 32) break;
    if (sum !== number(header, 148, 8)) throw damaged('its checksum is wrong');
    const type = text(header, 156, 1) || '0';

    if ('LKxg'.includes(type)) {
      const size = number(header, 124, 12);
      if (size > MAX_EXTENSION) throw new InputError('a tar header is longer than the limit of 1 MiB');
      tree.count(size);
      found.isPax ||= 'xg'.includes(type);
      const bytes = await stream.take(size);
      if (type === 'x') Object.assign(extended, paxFields(bytes));
      else if (type !== 'g') extended[type === 'L' ? 'path' : 'linkpath'] = text(bytes);
    } else {
      const prefix = header.toString('latin1', 257, 263) === 'ustar\0' ? text(header, 345, 155) : '';
      const name = extended.path ?? (prefix && `${prefix}/`) + text(header, 0, 100);
      const target = extended.linkpath ?? text(header, 157, 100);
      if (type === '5' || (type === '0' && name.endsWith('/'))) tree.folder(name);
      else if (type === '0' || type === '7') {
        await tree.file(
          name,
          number(header, 100, 8),
          Number(extended.size ?? number(header, 124, 12)),
          stream,
        );
      } else if (type === '1') tree.hardLink(name, target);
      else if (type === '2') tree.symlink(name, target);
      else if ('346'.includes(type)) tree.emptyFile(name);
      else throw new InputError(`the member ${quoted(name)} has the unknown tar type ${quoted(type)}`);
      extended = {};
    }
    await stream.align(BLOCK);
    found.end = stream.position;
  }
  await stream.finish();
  tree.finish();
  return found;
}
