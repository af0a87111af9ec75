/** `.note.dlopen`: the libraries that a file loads at run time, as the UAPI group's specification has them. */
import { type ElfReader, type Extent, corrupt } from './reader.js';

export interface DlopenNote {
  /** Any one will do, the preferred one first. */
  sonames: string[];
  priority: 'required' | 'recommended' | 'suggested';
  feature: string | undefined;
}

const NT_FDO_DLOPEN_METADATA = 0x407c0c0a;
const HEADER = 12;
/** The GNU notes that every file has come to less. */
const SMALLEST = HEADER + 4 + '[{"soname":["a"]}]'.length;

function parse(json: string): DlopenNote[] {
  let entries: unknown;
  try {
    entries = JSON.parse(json);
  } catch {
    throw corrupt('.note.dlopen holds no JSON');
  }
  return [entries].flat().map((entry) => {
    const { soname, priority = 'recommended', feature } = (entry ?? {}) as Record<string, unknown>;
    const isValid =
      Array.isArray(soname) && soname.length > 0 && soname.every((name) => typeof name === 'string');
    if (!isValid || (priority !== 'required' && priority !== 'recommended' && priority !== 'suggested')) {
      throw corrupt('an entry of .note.dlopen has no sonames, or an unknown priority');
    }
    return { sonames: soname, priority, feature: typeof feature === 'string' ? feature : undefined };
  });
}

export function readDlopenNotes(reader: ElfReader, segment: Extent, alignment: number): DlopenNote[] {
  const notes: DlopenNote[] = [];
  if (segment.size < SMALLEST) return notes;
  const table = reader.table(segment, 'note segment');
  const aligned = (size: number): number => Math.ceil(size / alignment) * alignment;
  for (let at = 0; at + HEADER <= table.size;) {
    const start = at + aligned(HEADER + table.word(at));
    const size = table.word(at + 4);
    if (table.word(at + 8) === NT_FDO_DLOPEN_METADATA && table.text(at + HEADER, table.word(at)) === 'FDO') {
      notes.push(...parse(table.text(start, size)));
    }
    at = start + aligned(size);
  }
  return notes;
}
