import type { PackageFormat } from '../../model/package.js';
import { readRange, realPath } from '../../system/files.js';

/** Whether a regular file is a built package. Its name counts too, so that a damaged one is not taken for data. */
export function packageFormatOf(path: string): PackageFormat | undefined {
  const head = readRange(realPath(path), 0, 21).toString('latin1');
  if (head === '!<arch>\ndebian-binary') return 'deb';
  if (head.startsWith('\xed\xab\xee\xdb')) return 'rpm';
  if (head.startsWith('#!')) return undefined;
  return /\.[ud]?deb$/.test(path) ? 'deb' : path.endsWith('.rpm') ? 'rpm' : undefined;
}

/** The name of a format of packages that is not read. */
export function otherFormatOf(path: string): string | undefined {
  return /\.pkg\.tar(?:\.\w+)?$/.test(path) ? 'Arch' : path.endsWith('.apk') ? 'apk' : undefined;
}
