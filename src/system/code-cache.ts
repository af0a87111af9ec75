/** V8's compiled code in the user's cache. It is run, so it counts only if it is whole and nobody else could write it. */
import { closeSync, constants, fstatSync, openSync, readFileSync } from 'node:fs';
import type { Script } from 'node:vm';
import { cachePath, writeCache } from './cache.js';

const CHECKSUM_SIZE = 4;

export interface CodeCache {
  data: Buffer | undefined;
  /** Saves what the script will have compiled when the process ends. */
  renew(script: Script): void;
}

function readPrivate(path: string): Buffer | undefined {
  try {
    const descriptor = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    const isPrivate = stats.isFile() && stats.uid === process.geteuid?.() && (stats.mode & 0o022) === 0;
    const bytes = isPrivate ? readFileSync(descriptor) : undefined;
    closeSync(descriptor);
    return bytes;
  } catch {
    return undefined;
  }
}

/** `program` stands for the source. Each command has a file, as each uses other functions. */
export function ownCodeCache(program: string, command: string): CodeCache {
  const { crc32 } = process.getBuiltinModule('node:zlib');
  const path = cachePath(
    `code-${parseInt(process.versions.node)}-${/^[a-z-]{1,16}$/.test(command) ? command : 'other'}`,
  );
  const seed = crc32(`${program} ${process.version} ${process.arch}`);
  const stored = readPrivate(path);
  const data = stored?.subarray(CHECKSUM_SIZE);
  return {
    data: data?.length && stored!.readUInt32LE() === crc32(data, seed) ? data : undefined,
    renew(script) {
      const { cachedDataVersionTag } = process.getBuiltinModule('node:v8');
      const tag = cachedDataVersionTag();
      process.on('exit', () => {
        // A long run changes V8's settings, and the next start would refuse its code.
        if (cachedDataVersionTag() !== tag) return;
        const [code, checksum] = [script.createCachedData(), Buffer.alloc(CHECKSUM_SIZE)];
        checksum.writeUInt32LE(crc32(code, seed));
        writeCache(path, Buffer.concat([checksum, code]), undefined, 0o600);
      });
    },
  };
}
