import type { FileKind } from '../method.js';
import { byteOrderMark } from '../model/text.js';
import { parseShebang } from './shebang.js';

/** What a regular file is, by its first `SHEBANG_SIZE` bytes. */
export function kindOf(head: Buffer): FileKind {
  if (head[0] === 0x7f && head.toString('latin1', 1, 4) === 'ELF') return 'elf';
  if (parseShebang(head)) return 'script';
  return head.includes(0) && !byteOrderMark(head) ? 'data' : 'text';
}
