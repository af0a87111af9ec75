/** Every limit lies well above real files. docs/limits.md lists them. */
export const LIMITS = {
  /** Bytes of a file that is read as text. */
  textSize: 64 * 1024 * 1024,
  /** Bytes of shell code, and its commands. libtool has 0.4 MiB and 6,000. */
  scriptSize: 8 * 1024 * 1024,
  /** Bytes of Ruby, PHP or JavaScript of which a syntax tree is built. Larger JavaScript is read as a bundle. */
  parsedSize: 2 * 1024 * 1024,
  scriptCommands: 200_000,
  shellNesting: 256,
  /** Bytes that one plug-in process may print. */
  outputSize: 64 * 1024 * 1024,
  /** Seconds that a plug-in or helper program may take. */
  methodSeconds: 300,
  dependencyLength: 4096,
  /** The lines that are shown of the path to a use. */
  pathSteps: 64,
  /** As the kernel's. */
  symlinkHops: 40,
  sourceDepth: 64,
  /** Shell scripts that stay parsed in case another one sources them. */
  keptScripts: 2000,
  /** As rpm's. */
  macroDepth: 64,
  macroOutput: 16 * 1024 * 1024,
  macroCalls: 2_000_000,
  luaSeconds: 10,
  luaMemory: 256 * 1024 * 1024,
  elfTableSize: 64 * 1024 * 1024,
  pkgconfigValueLength: 1024 * 1024,
  /** Bytes that a decompressor may keep. `xz -9` takes 64 MiB. */
  dictionarySize: 256 * 1024 * 1024,
  /** Bytes and members of an unpacked package. */
  packageSize: 16 * 1024 ** 3,
  packageMembers: 500_000,
  /** Bytes of an rpm's header, or of the control files of a .deb. */
  packageMetadata: 256 * 1024 * 1024,
  /** As PATH_MAX. */
  memberNameLength: 4096,
  /** Bytes of one downloaded file, and seconds for which a server may be silent. */
  downloadSize: 4 * 1024 ** 3,
  /** The longest Retry-After that is waited for. */
  retrySeconds: 60,
  /** Looks at a relation, in the search for what installing one package takes. */
  solverSteps: 2_000_000,
  downloadSeconds: 30,
} as const;
