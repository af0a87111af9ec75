import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../model/errors.js';
import { type ByteReader, truncated } from './byte-reader.js';

export async function* gunzip(input: ByteReader): AsyncGenerator<Buffer> {
  try {
    yield* pipeline(input.chunks(), createGunzip({ chunkSize: 1 << 18 }), () => {});
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw truncated('the gzip data');
    throw code.startsWith('Z_') ? new InputError(`the gzip data is damaged: ${message}`) : error;
  }
}
