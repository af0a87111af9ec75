/** The dynamic linking tables of an ELF file, as elf(5) and the LSB's symbol versioning chapter lay them out. */
import { type DlopenNote, readDlopenNotes } from './dlopen.js';
import { ElfReader, type Extent, type Source, type Table, corrupt } from './reader.js';

export interface SymbolVersion {
  library: string;
  version: string;
}

export interface NeededVersion extends SymbolVersion {
  /** The number by which symbols refer to it. */
  index: number;
}

export interface ElfInfo {
  is64: boolean;
  machine: number;
  type: 'executable' | 'shared' | 'other';
  hasInterpreter: boolean;
  /** Where its path, and all that is loaded, lie in the file. */
  interpreter?: Extent;
  segments: Extent[];
  /** DT_DEBUG, which the linker gives programs and not libraries. */
  hasDebugEntry: boolean;
  hasOnlyGnuHash: boolean;
  soname?: string;
  needed: string[];
  runPaths: string[];
  /** They are a DT_RUNPATH, which unlike a DT_RPATH serves only this file. */
  hasRunPath: boolean;
  versionsNeeded: NeededVersion[];
  versionsDefined: SymbolVersion[];
  dlopened: DlopenNote[];
}

const PT = { load: 1, dynamic: 2, interp: 3, note: 4 };
const SHT = { dynamic: 6 };
const DT = {
  needed: 1,
  hash: 4,
  strtab: 5,
  strsz: 10,
  soname: 14,
  rpath: 15,
  debug: 21,
  runpath: 29,
  gnuHash: 0x6ffffef5,
  verdef: 0x6ffffffc,
  verdefnum: 0x6ffffffd,
  verneed: 0x6ffffffe,
  verneednum: 0x6fffffff,
};
const VER_FLG_BASE = 1;
/** Version indexes have 15 bits, and no program needs nearly as many libraries. */
const MAX_ENTRIES = 0x8000;

/** The offsets of the fields that are read, and the sizes of the structures. */
const LAYOUTS = {
  32: {
    header: 52,
    phoff: 28,
    shoff: 32,
    phentsize: 42,
    segment: { entry: 32, offset: 4, address: 8, size: 16, alignment: 28 },
    section: { entry: 40, size: 20 },
  },
  64: {
    header: 64,
    phoff: 32,
    shoff: 40,
    phentsize: 54,
    segment: { entry: 56, offset: 8, address: 16, size: 32, alignment: 48 },
    section: { entry: 64, size: 32 },
  },
};

type Layout = (typeof LAYOUTS)[64];
type Segment = Extent & { type: number; address: number; alignment: number };

function readSegments(reader: ElfReader, header: Table, { phoff, phentsize, segment }: Layout): Segment[] {
  const [entry, count] = [header.half(phentsize), header.half(phentsize + 2)];
  if (count > 0 && entry !== segment.entry) throw corrupt('the program headers have a wrong size');
  const table = reader.table({ offset: header.long(phoff), size: entry * count }, 'program header table');
  const segments: Segment[] = [];
  for (let at = 0; at < table.size; at += entry) {
    const type = table.word(at);
    if (type < PT.load || type > PT.note) continue;
    segments.push({
      type,
      offset: table.long(at + segment.offset),
      address: table.long(at + segment.address),
      size: table.long(at + segment.size),
      alignment: type === PT.note && table.long(at + segment.alignment) === 8 ? 8 : 4,
    });
  }
  return segments;
}

/** A separate debug file keeps the program headers of its original, but its sections say that the contents are gone. */
function lacksDynamicSection(
  reader: ElfReader,
  header: Table,
  { shoff, phentsize, section }: Layout,
): boolean {
  const [offset, entry] = [header.long(shoff), header.half(phentsize + 4)];
  if (offset === 0) return false;
  if (entry !== section.entry) throw corrupt('the section headers have a wrong size');
  // A count too large for the header stands in the first section.
  const count =
    header.half(phentsize + 6) ||
    reader.table({ offset, size: entry }, 'section header table').long(section.size);
  const table = reader.table({ offset, size: entry * count }, 'section header table');
  // It is among the last sections.
  for (let at = table.size - entry; at >= 0; at -= entry) {
    if (table.word(at + 4) === SHT.dynamic) return false;
  }
  return count > 1;
}

/** Visits the entries of a list in which each holds the distance to the next. */
function walk(
  reader: ElfReader,
  first: number,
  count: number,
  [size, next]: [number, number],
  visit: (entry: Table, offset: number) => void,
): void {
  if (count > MAX_ENTRIES) throw corrupt('too many symbol versions');
  for (let offset = first, left = count; left > 0; left--) {
    const entry = reader.table({ offset, size }, 'symbol version table');
    visit(entry, offset);
    if (entry.word(next) === 0) break;
    offset += entry.word(next);
  }
}

function readDynamic(reader: ElfReader, dynamic: Extent, segments: readonly Segment[], info: ElfInfo): void {
  const table = reader.table(dynamic, 'dynamic section');
  const width = reader.is64 ? 8 : 4;
  const tags = new Map<number, number>();
  const needed: number[] = [];
  for (let at = 0; at + 2 * width <= table.size; at += 2 * width) {
    const tag = table.long(at);
    if (tag === 0) break;
    if (tag !== DT.needed) tags.set(tag, table.long(at + width));
    else if (needed.push(table.long(at + width)) > MAX_ENTRIES) throw corrupt('too many libraries');
  }
  info.hasDebugEntry = tags.has(DT.debug);
  info.hasOnlyGnuHash = tags.has(DT.gnuHash) && !tags.has(DT.hash);

  const offsetOf = (tag: number): number => {
    const address = tags.get(tag) ?? -1;
    const segment = segments.find(
      (one) => one.type === PT.load && one.address <= address && address < one.address + one.size,
    );
    if (!segment) throw corrupt('a dynamic table lies outside the loaded segments');
    return segment.offset + address - segment.address;
  };
  let strings: Extent | undefined;
  const text = (index: number): string =>
    reader.string((strings ??= { offset: offsetOf(DT.strtab), size: tags.get(DT.strsz) ?? 0 }), index);

  info.needed = needed.map(text);
  if (tags.has(DT.soname)) info.soname = text(tags.get(DT.soname)!);
  const runPath = tags.get(DT.runpath) ?? tags.get(DT.rpath);
  if (runPath !== undefined) info.runPaths = text(runPath).split(':');
  info.hasRunPath = tags.has(DT.runpath);

  if (tags.has(DT.verneed)) {
    walk(reader, offsetOf(DT.verneed), tags.get(DT.verneednum) ?? 0, [16, 12], (need, offset) => {
      const library = text(need.word(4));
      walk(reader, offset + need.word(8), need.half(2), [16, 12], (aux) => {
        if (
          info.versionsNeeded.push({ library, version: text(aux.word(8)), index: aux.half(6) }) > MAX_ENTRIES
        ) {
          throw corrupt('too many symbol versions');
        }
      });
    });
  }
  if (tags.has(DT.verdef)) {
    let library: string | undefined;
    walk(reader, offsetOf(DT.verdef), tags.get(DT.verdefnum) ?? 0, [20, 16], (definition, offset) => {
      const name = text(
        reader.table({ offset: offset + definition.word(12), size: 8 }, 'symbol version table').word(0),
      );
      if (definition.half(2) & VER_FLG_BASE) library = name;
      else if (library !== undefined) info.versionsDefined.push({ library, version: name });
    });
  }
}

/** Reads what the dynamic linker does, so that a file without section headers is no different. */
export function readElf(source: Source): ElfInfo {
  const reader = new ElfReader(source);
  const layout = LAYOUTS[reader.is64 ? 64 : 32];
  const header = reader.table({ offset: 0, size: layout.header }, 'header');
  const info: ElfInfo = {
    is64: reader.is64,
    machine: header.half(18),
    type: header.half(16) === 2 ? 'executable' : header.half(16) === 3 ? 'shared' : 'other',
    hasInterpreter: false,
    hasDebugEntry: false,
    hasOnlyGnuHash: false,
    soname: undefined,
    needed: [],
    segments: [],
    runPaths: [],
    hasRunPath: false,
    versionsNeeded: [],
    versionsDefined: [],
    dlopened: [],
  };
  if (info.type === 'other') return info;
  const segments = readSegments(reader, header, layout);
  info.interpreter = segments.find(({ type }) => type === PT.interp);
  info.hasInterpreter = info.interpreter !== undefined;
  info.segments = segments.filter(({ type }) => type === PT.load);
  const dynamic = segments.find(({ type, size }) => type === PT.dynamic && size > 0);
  if (lacksDynamicSection(reader, header, layout) || !dynamic) return info;
  for (const segment of segments) {
    if (segment.type === PT.note) info.dlopened.push(...readDlopenNotes(reader, segment, segment.alignment));
  }
  readDynamic(reader, dynamic, segments, info);
  return info;
}
