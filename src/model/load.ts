/** A file that a loader or an interpreter must find, or the code does not start. */
export interface Load {
  /** As the file names it: a soname, a module, or an absolute path. */
  name: string;
  /** A `linked` one is loaded before any code runs. One that is `run` is a program or a script. */
  manner?: 'linked' | 'run';
  /** The file of the package that is taken. */
  own?: string;
  /** Else the folders, as globs, in which another package may have it. Empty if only the package could. */
  folders?: readonly string[];
  /** The environment variable that names more folders, and the package's copies that only this could lead to. */
  variable?: string;
  copies?: readonly string[];
  /** The symbol version that it must have, and the symbols that are taken from it, each as `NAME@VERSION`. */
  version?: string;
  symbols?: readonly string[];
  /** Why it is not found, if the method knows: a sentence. */
  cause?: string;
  /** For a runtime, the least version that will do. */
  minimum?: Minimum;
  /** `own` is found only by this version of a program, such as 3.11 of /usr/bin/python3. */
  madeFor?: { program: string; version: string };
}

/** A version of a package, such as 3.13 of python3. */
export interface Since {
  package: string;
  version: string;
}

/** The least version of a runtime, and how relations speak of it. The `capability` asks for it in rpm's spelling. */
export interface Minimum {
  /** Such as `Node.js`. */
  runtime: string;
  version: string;
  /** The same relation in Debian's spelling. */
  deb: string;
  /** A regular expression for `NAME VERSION` of any package or relation of this runtime. A group holds the version. */
  pattern: string;
  /** For `--unused`: a regular expression for the names that bring more of the runtime than is needed. */
  surplus?: string;
}
