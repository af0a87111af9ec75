import type { Context, InputFile } from '../../method.js';
import { getOrCreate } from '../../model/collections.js';
import type { Distribution } from '../../model/distribution.js';
import { reportError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { detached } from '../../model/text.js';
import type { Surroundings } from './execution/executor.js';
import { SHELLS } from './knowledge/interpreters.js';
import { parseScript, readScript } from './syntax/parse.js';
import type { FunctionDefinition, Script } from './syntax/tree.js';

/** `. /literal/path` anywhere in a file of the host. Guards do not matter: only function names are wanted. */
const LITERAL_SOURCE =
  /(?:^|[;&|{]|\bthen|\belse|\bdo)[ \t]*(?:\.|source)[ \t]+["']?(\/[\w./+-]+)["']?(?=[\s;&|]|$)/gm;

const isText = (file: InputFile | undefined): file is InputFile =>
  file?.kind === 'text' || file?.kind === 'script';

export const isZsh = ({ interpreter }: InputFile): boolean => interpreter?.startsWith('zsh') ?? false;

/** The files that scripts source. Each is parsed once, however many do. */
export class Libraries implements Surroundings {
  readonly called = new WeakSet<FunctionDefinition>();
  private readonly scripts = new Map<string, Script | undefined>();
  private readonly sourced = new Set<string>();
  private readonly foreign = new Map<string, Set<string> | undefined>();
  private readonly functions = new Map<string, readonly FunctionDefinition[]>();
  private readonly registered = new Set<string>();
  private complete = false;
  readonly runsOwnScripts: boolean;
  /** Whether the script that is being followed is for zsh, and with it what it sources. */
  isInZsh = false;

  constructor(
    private readonly context: Context,
    /** The package's shell scripts. */
    private readonly shellFiles: () => readonly InputFile[],
    private readonly onParsed: (script: Script, file: InputFile) => void,
  ) {
    this.runsOwnScripts = context.runsOwnScripts;
  }

  /** `keep` is false for a program: few are ever sourced, and the trees of thousands would fill the memory. */
  script(file: InputFile, keep: boolean, sourced = false): Script | undefined {
    if (this.scripts.has(file.path)) return this.scripts.get(file.path);
    let script: Script | undefined;
    try {
      script = readScript(file, file.interpreter ? isZsh(file) : this.isInZsh);
      this.onParsed(script, file);
    } catch (error) {
      reportError(this.context.about(file.path), error);
    }
    // Its functions must stay the same objects, to be known as called. Without any, it is cheaper to parse it again.
    const isWorthKeeping =
      keep && (script?.functions.size !== 0 || !file.executable) && this.scripts.size < LIMITS.keptScripts;
    if (sourced || isWorthKeeping) this.scripts.set(file.path, script);
    return script;
  }

  library(path: string): Script | undefined {
    const file = this.context.buildroot.open(path);
    const script = isText(file) ? this.script(file, true, true) : undefined;
    if (script) {
      this.sourced.add(script.path);
      this.register(script);
    }
    return script;
  }

  ownFile(path: string, isShell: boolean | undefined): { path: string; script?: Script } | undefined {
    const file = this.context.buildroot.open(path);
    if (!isText(file)) return undefined;
    const isRead = isShell ?? SHELLS.name.test(file.interpreter ?? 'sh');
    return { path: file.path, script: isRead ? this.script(file, true, true) : undefined };
  }

  get target(): Distribution | undefined {
    return this.context.target;
  }

  isSourced(path: string): boolean {
    return this.sourced.has(path);
  }

  /** A function of any library: a file that is sourced, or that cannot be run. Empty if several define it. */
  libraryFunction(name: string): readonly FunctionDefinition[] | undefined {
    if (!this.complete) {
      this.complete = true;
      for (const file of this.shellFiles()) {
        const script = file.executable && file.kind === 'script' ? undefined : this.script(file, true);
        if (script) this.register(script);
      }
    }
    return this.functions.get(name);
  }

  hostFunctions(path: string, depth = 0): ReadonlySet<string> | undefined {
    if (this.foreign.has(path) || depth > LIMITS.sourceDepth) return this.foreign.get(path);
    const file = this.context.host.open(path);
    const text = isText(file) && file.size <= LIMITS.scriptSize ? file.textSync() : undefined;
    const names = getOrCreate(this.foreign, path, () =>
      text === undefined ? undefined : new Set(parseScript(text, path).functions.keys()),
    );
    for (const [, inner] of text?.matchAll(LITERAL_SOURCE) ?? []) {
      for (const name of this.hostFunctions(inner!, depth + 1) ?? []) names!.add(name);
    }
    return names;
  }

  glob(pattern: string): string[] {
    return this.context.buildroot.glob(pattern);
  }

  realPath(path: string): string {
    return this.context.buildroot.open(path)?.path ?? this.context.buildroot.resolve(path);
  }

  private register(script: Script): void {
    if (this.registered.has(script.path)) return;
    this.registered.add(script.path);
    const isKept = this.scripts.has(script.path);
    for (const [name, definitions] of script.functions) {
      this.functions.set(detached(name), isKept && !this.functions.has(name) ? definitions : []);
    }
  }
}
