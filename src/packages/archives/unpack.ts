import { closeSync, fstatSync, openSync } from 'node:fs';
import type { PackageFormat } from '../../model/package.js';
import { toBytes } from '../../model/text.js';
import type { BuiltPackage, UnpackFolders } from './built-package.js';

/** Verifies a package and unpacks it. Damage gives an InputError. */
export async function unpack(
  path: string,
  format: PackageFormat,
  folders: UnpackFolders,
): Promise<BuiltPackage> {
  const read = format === 'deb' ? (await import('./deb.js')).readDeb : (await import('./rpm.js')).readRpm;
  const descriptor = openSync(toBytes(path), 'r');
  try {
    return await read(descriptor, fstatSync(descriptor).size, folders);
  } finally {
    closeSync(descriptor);
  }
}
