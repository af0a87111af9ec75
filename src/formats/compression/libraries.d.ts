/** The parts that are used of libraries without types. */

declare module 'seek-bzip' {
  export default class Bunzip {
    constructor(source: { readByte(): number }, sink: { writeByte(byte: number): void });
    streamCRC: number;
    reader: { read(bits: number): number };
    /** False after the last block. */
    _init_block(): boolean;
    _read_bunzip(): number;
  }
}

declare module 'proxy-from-env' {
  export function getProxyForUrl(url: string): string;
}
