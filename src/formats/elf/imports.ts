/** What an ELF file takes from other files, beyond the names of its libraries. */
import type { ElfInfo } from './dynamic.js';
import { ElfReader, type Extent, type Source } from './reader.js';

const SHT = { dynsym: 11, versym: 0x6fffffff };
const LAYOUTS = {
  32: {
    header: 52,
    shoff: 32,
    shnum: 48,
    section: 40,
    offset: 16,
    size: 20,
    link: 24,
    symbol: 16,
    shndx: 14,
  },
  64: { header: 64, shoff: 40, shnum: 60, section: 64, offset: 24, size: 32, link: 40, symbol: 24, shndx: 6 },
};
const HIDDEN = 0x8000;
const PIECE = 4 << 20;
const LONGEST_NAME = 128;
const SONAME = /(?<=\0)lib[\w+.-]+\.so(?:\.\d+)+(?=\0)/g;

/** The names of the symbols, by the index of their version; 0 stands for none. Empty without section headers. */
export function importedSymbols(source: Source, { versionsNeeded }: ElfInfo): Map<number, string[]> {
  const reader = new ElfReader(source);
  const layout = LAYOUTS[reader.is64 ? 64 : 32];
  const header = reader.table({ offset: 0, size: layout.header }, 'header');
  const count = header.half(layout.shnum);
  const sections = reader.table(
    { offset: header.long(layout.shoff), size: count * layout.section },
    'section header table',
  );
  const starts = Array.from({ length: count }, (_, i) => i * layout.section);
  const extentAt = (at: number): Extent => ({
    offset: sections.long(at + layout.offset),
    size: sections.long(at + layout.size),
  });
  const [symbolsAt, versionsAt] = [SHT.dynsym, SHT.versym].map((type) =>
    starts.find((at) => sections.word(at + 4) === type),
  );
  const found = new Map(
    [0, ...versionsNeeded.map(({ index }) => index)].map((index) => [index, [] as string[]]),
  );
  if (symbolsAt === undefined) return found;

  const symbols = reader.table(extentAt(symbolsAt), 'symbol table');
  const versions =
    versionsAt === undefined ? undefined : reader.table(extentAt(versionsAt), 'symbol version table');
  const strings = extentAt(sections.word(symbolsAt + layout.link) * layout.section);
  for (let i = 1; (i + 1) * layout.symbol <= symbols.size; i++) {
    const index = (versions?.half(2 * i) ?? 0) % HIDDEN;
    // A program defines its copy of a library's variable, under that library's version.
    const list =
      index > 1 ? found.get(index) : symbols.half(i * layout.symbol + layout.shndx) === 0 && found.get(0);
    if (list) list.push(reader.string(strings, symbols.word(i * layout.symbol)));
  }
  return found;
}

/** The strings that are sonames, such as `libcuda.so.1`. */
export function mentionedSonames(source: Source, { segments }: ElfInfo): string[] {
  const found = new Set<string>();
  for (const { offset, size } of segments) {
    for (let done = 0; done < size; done += PIECE) {
      const read = source.readSync(offset + done, Math.min(PIECE + 2 * LONGEST_NAME, size - done));
      const bytes = Buffer.from(read.buffer, read.byteOffset, read.length);
      for (let at = bytes.indexOf('.so.'); at >= 0; at = bytes.indexOf('.so.', at + 4)) {
        const around = bytes.toString('latin1', Math.max(at - LONGEST_NAME, 0), at + LONGEST_NAME);
        for (const name of around.match(SONAME) ?? []) found.add(name);
      }
    }
  }
  return [...found];
}

export function interpreterOf(source: Source, { interpreter }: ElfInfo): string | undefined {
  return interpreter?.size
    ? new ElfReader(source).table(interpreter, 'interpreter').text(0, interpreter.size)
    : undefined;
}
