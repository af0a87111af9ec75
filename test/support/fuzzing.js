import fc from 'fast-check';

/** Seeded and quick by default. `npm run fuzz` sets a new seed and many more runs. */
export const settings = (runs) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: runs * Number(process.env.FUZZ_SCALE ?? 1),
});

/** One of the samples, with bytes cut, changed and repeated, and with pieces of its syntax put in. */
export function mutated(samples, tokens = ['\n']) {
  const insertion = fc.oneof(
    fc.constantFrom(...tokens).map(Buffer.from),
    fc.uint8Array({ maxLength: 4 }).map(Buffer.from),
  );
  const edit = fc.record({
    kind: fc.constantFrom('insert', 'overwrite', 'cut', 'copy'),
    at: fc.nat(),
    from: fc.nat(),
    length: fc.nat(40),
    bytes: insertion,
  });
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 8 }))
    .map(([sample, edits]) =>
      edits.reduce((data, { kind, at, from, length, bytes }) => {
        const [position, source] = [at, from].map((offset) => offset % (data.length + 1));
        const added =
          kind === 'cut' ? Buffer.alloc(0) : kind === 'copy' ? data.subarray(source, source + length) : bytes;
        const removed = kind === 'cut' ? length : kind === 'overwrite' ? bytes.length : 0;
        return Buffer.concat([data.subarray(0, position), added, data.subarray(position + removed)]);
      }, Buffer.from(sample)),
    );
}
