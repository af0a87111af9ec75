/** Large xz and lzma data goes through the program xz, which is several times as fast and uses every core. */
import { LIMITS } from '../../model/limits.js';
import type { ByteReader, Chunks } from './byte-reader.js';

/** For less, starting a program costs more than it saves. */
const LEAST_SIZE = 24 << 10;
const FOOTER_SIZE = 12;
const MAX_INDEX = 1 << 20;

/** Whether the index at the end accounts for all of the data. Only our own decoder tells where a first stream ends. */
function isOneStream(input: ByteReader, size: number): boolean {
  const indexSize =
    (input
      .slice(size - FOOTER_SIZE)
      .peek(FOOTER_SIZE)
      .readUInt32LE(4) +
      1) *
    4;
  if (indexSize > Math.min(MAX_INDEX, size - 2 * FOOTER_SIZE)) return false;
  const numbers: number[] = [];
  let [value, scale] = [0, 1];
  for (const byte of input
    .slice(size - FOOTER_SIZE - indexSize)
    .peek(indexSize)
    .subarray(1)) {
    [value, scale] = [value + (byte & 0x7f) * scale, scale * 128];
    if (byte >= 0x80) continue;
    numbers.push(value);
    [value, scale] = [0, 1];
  }
  // The number of blocks, and the packed and the unpacked size of each.
  const blocks = numbers
    .slice(1, 1 + 2 * numbers[0]!)
    .reduce((sum, one, i) => sum + (i % 2 ? 0 : Math.ceil(one / 4) * 4), 0);
  return blocks + indexSize + 2 * FOOTER_SIZE === size;
}

/** Returns whether xz has succeeded. */
async function* run(input: ByteReader, format: string): AsyncGenerator<Buffer, boolean> {
  const [{ spawn }, { pipeline }] = [
    process.getBuiltinModule('node:child_process'),
    process.getBuiltinModule('node:stream'),
  ];
  const limit = `--memlimit-decompress=${LIMITS.dictionarySize + (8 << 20)}`;
  const env = { ...process.env, XZ_OPT: '', XZ_DEFAULTS: '' };
  const child = spawn('xz', ['--decompress', '--stdout', `--format=${format}`, '--threads=0', limit], {
    env,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const status = new Promise((resolve) => child.on('error', resolve).on('close', resolve));
  // To kill a child that has not started would signal our own process group.
  if (child.pid === undefined) return false;
  try {
    pipeline(input.chunks(), child.stdin, () => {});
    yield* child.stdout as AsyncIterable<Buffer>;
    return (await status) === 0;
  } finally {
    child.stdin.destroy();
    child.kill('SIGKILL');
  }
}

/** Where xz is missing or fails, `decode` takes over, so that limits and errors are the same with and without it. */
export async function* throughProgram(
  input: ByteReader,
  format: 'xz' | 'lzma',
  decode: (input: ByteReader) => Chunks,
): AsyncGenerator<Buffer> {
  const { size } = input;
  let given = 0;
  if (size !== undefined && size >= LEAST_SIZE && (format === 'lzma' || isOneStream(input, size))) {
    const pieces = run(input.slice(0), format);
    try {
      let step = await pieces.next();
      for (; !step.done; step = await pieces.next()) {
        given += step.value.length;
        yield step.value;
      }
      if (step.value) return;
    } finally {
      await pieces.return(false);
    }
  }
  for await (const piece of decode(input)) {
    yield piece.subarray(Math.min(given, piece.length));
    given = Math.max(given - piece.length, 0);
  }
}
