/** A class file, as chapter 4 of the Java Virtual Machine Specification describes it. */
export interface ClassFile {
  /** The least release of Java that loads it. */
  release: number;
  /** The classes that it names, such as `java/lang/String`. */
  references: string[];
  /** Whether its `main` may look at the arguments, or it asks whether there is a display. */
  mayChoose: boolean;
}

const [UTF8, LONG, DOUBLE, CLASS] = [1, 5, 6, 7];
/** By tag, the bytes of a constant. */
const SIZES = [0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];
const ALOAD_0 = 0x2a;

function parse(bytes: Buffer): ClassFile {
  let at = 8;
  const short = (): number => bytes.readUInt16BE((at += 2) - 2);
  const [texts, classes] = [new Map<number, string>(), [] as number[]];
  for (let [index, count] = [1, short()]; index < count; index++) {
    const tag = bytes[at++]!;
    if (tag === UTF8) {
      const length = short();
      texts.set(index, bytes.toString('utf8', at, (at += length)));
    } else if (tag === CLASS) classes.push(short());
    else if (SIZES[tag]) at += SIZES[tag];
    else throw new RangeError();
    if (tag === LONG || tag === DOUBLE) index++;
  }
  let mayChoose = [...texts.values()].includes('isHeadless');
  at += 6;
  const interfaces = short();
  at += 2 * interfaces;
  // The fields, and then the methods.
  for (let table = 0; table < 2; table++) {
    for (let members = short(); members > 0; members--) {
      at += 2;
      const signature = `${texts.get(short())}${texts.get(short())}`;
      for (let attributes = short(); attributes > 0; attributes--) {
        const [name, start] = [texts.get(short()), at + 4];
        at = start + bytes.readUInt32BE(at);
        if (name !== 'Code' || signature !== 'main([Ljava/lang/String;)V') continue;
        // An operand may have this byte too, which errs towards a warning.
        mayChoose ||= bytes.subarray(start + 8, start + 8 + bytes.readUInt32BE(start + 4)).includes(ALOAD_0);
      }
    }
  }
  const references = classes.map((index) => texts.get(index) ?? '[').filter((name) => name[0] !== '[');
  return { release: bytes.readUInt16BE(6) - 44, references, mayChoose };
}

/** Undefined for what is none. Of one that is cut short, only the version is known. */
export function readClass(bytes: Buffer): ClassFile | undefined {
  if (bytes.length < 8 || bytes.readUInt32BE() !== 0xcafebabe) return undefined;
  try {
    return parse(bytes);
  } catch {
    return { release: bytes.readUInt16BE(6) - 44, references: [], mayChoose: false };
  }
}
