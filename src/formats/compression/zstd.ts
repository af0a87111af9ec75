import { ZSTDDecoder } from 'zstddec/stream';
import { InputError } from '../../model/errors.js';
import { type ByteReader, truncated } from './byte-reader.js';

/** libzstd's streaming interface, as the WebAssembly module exports it. */
interface Libzstd {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const BUFFER_SIZE = 1 << 18;
const WINDOW_TOO_LARGE = -16;

/** zstddec's own loop ignores libzstd's errors and never ends on damaged data, so only its module is used. */
const loader = Object.assign(new ZSTDDecoder(), {
  _init: ({ module }: WebAssembly.WebAssemblyInstantiatedSource) => module,
});

export async function* unzstd(input: ByteReader): AsyncGenerator<Buffer> {
  const module = (await loader.init()) as unknown as WebAssembly.Module;
  // An instance for each stream: its memory goes with it, however the stream ends.
  const instance = new WebAssembly.Instance(module, { env: { emscripten_notify_memory_growth: () => {} } });
  const zstd = instance.exports as unknown as Libzstd;
  const context = zstd.ZSTD_createDCtx();
  // ZSTD_inBuffer and ZSTD_outBuffer are each an address, a size and a position.
  const [source, target] = [zstd.malloc(12), zstd.malloc(12)];
  const [sourceData, targetData] = [zstd.malloc(BUFFER_SIZE), zstd.malloc(BUFFER_SIZE)];
  const fields = (address: number): Uint32Array => new Uint32Array(zstd.memory.buffer, address, 3);

  let expected = 0;
  while (!input.atEnd) {
    const bytes = input.some(BUFFER_SIZE);
    new Uint8Array(zstd.memory.buffer).set(bytes, sourceData);
    fields(source).set([sourceData, bytes.length, 0]);
    // libzstd leaves a frame's last byte unread until it has given out all of the frame.
    while (fields(source)[2]! < bytes.length) {
      fields(target).set([targetData, BUFFER_SIZE, 0]);
      expected = zstd.ZSTD_decompressStream(context, target, source);
      if (expected === WINDOW_TOO_LARGE) {
        throw new InputError('its window is larger than the limit of 128 MiB');
      }
      if (expected < 0) throw new InputError('the zstd data is damaged');
      yield Buffer.from(zstd.memory.buffer.slice(targetData, targetData + fields(target)[2]!));
      if (expected === 0) input.onStreamEnd?.();
    }
  }
  if (expected !== 0) throw truncated('the zstd data');
}
