/** The shell scripts of one package, which may source each other. */
import type { Context, InputFile } from '../method.js';
import { getOrCreate, uniqueBy } from '../model/collections.js';
import { causeOf } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import { SHEBANG_SIZE, parseShebang } from '../formats/shebang.js';
import { type Site, programKey } from './state/traces.js';
import { Interpreter } from './execution/interpreter.js';
import { LibraryShelf } from './libraries.js';
import { withinStack } from './syntax/parse.js';
import type { Directive, Script } from './syntax/tree.js';
import { type Verdict, judge } from './verdicts/judge.js';

export interface ShellListener {
  /** `entry` is the script that was being followed. The verdict may be about a file that it sources. */
  verdict(verdict: Verdict, entry: string): void;
  problem(level: 'error' | 'warn', file: string, message: string, line?: number): void;
}

/** Programs are started by name from here. A script elsewhere may be a hook that another one sources. */
const PROGRAM_FOLDER = /\/(?:s?bin|games|init\.d)\/[^/]+$|\/libexec\/(?!.*\.d\/)/;
const NOTHING: ReadonlySet<string> = new Set();

function isProgram(file: InputFile): boolean {
  return file.executable && file.kind === 'script' && PROGRAM_FOLDER.test(file.path);
}

function keyOf(verdict: Verdict): string {
  const strength = 'weak' in verdict ? [verdict.weak, verdict.probed] : '';
  return `${verdict.site.file} ${verdict.site.line} ${verdict.kind} ${strength} ${'name' in verdict ? verdict.name : verdict.names}`;
}

export class ShellPackage {
  private readonly shelf: LibraryShelf;
  private readonly postponed: InputFile[] = [];
  /** The verdicts of scripts that may call any library's functions. They wait until all libraries are known. */
  private readonly waiting: [verdicts: Verdict[], entry: string][] = [];
  /** For each file with functions that nothing has called yet, a script in whose scope they can be followed. */
  private readonly unfinished = new Map<Script, Interpreter>();
  private readonly seen = new WeakSet<Script>();
  private readonly directives = new Map<string, Map<string, Directive>>();
  /** A library's verdicts come up again with each script that sources it. */
  private readonly reported = new Set<string>();

  constructor(
    context: Context,
    private readonly listener: ShellListener,
  ) {
    const onError = ({ path }: InputFile, error: unknown): void =>
      listener.problem('error', path, causeOf(error));
    this.shelf = new LibraryShelf(context, (file, script) => this.inspect(file, script), onError);
  }

  add(file: InputFile): void {
    if (isProgram(file)) this.follow(file);
    else this.postponed.push(file);
  }

  /** Follows the hooks and libraries, and then the functions that are left. */
  finish(): void {
    for (const file of this.postponed) if (file.executable) this.follow(file);
    for (const file of this.postponed) {
      if (!file.executable && !this.shelf.isSourced(file.path)) this.follow(file);
    }

    // Callers go first, so that a function which is only called under a guard is seen there.
    const callees = new Set([...this.unfinished.keys()].flatMap((script) => [...script.callees]));
    for (const skipped of [callees, NOTHING]) {
      for (const [script, interpreter] of this.unfinished) this.followUncalled(interpreter, script, skipped);
    }
    for (const interpreter of new Set(this.unfinished.values())) this.conclude(interpreter);
    this.release();
  }

  private follow(file: InputFile): void {
    const mayBeSourced = !isProgram(file) && this.unfinished.size < LIMITS.keptScripts;
    const script = this.shelf.script(file, mayBeSourced);
    if (!script) return;
    const options =
      file.kind === 'script' ? parseShebang(file.readSync(0, SHEBANG_SIZE))?.options : undefined;
    const errexit = options?.some((option) => /^-[a-z]*e/.test(option)) ?? false;
    const interpreter = new Interpreter(script, this.shelf, { standalone: file.executable, errexit });
    interpreter.functions.open = !isProgram(file);
    this.attempt(script, () => interpreter.run());
    for (const inScope of interpreter.functions.scripts) {
      if (this.seen.has(inScope)) continue;
      this.seen.add(inScope);
      // Another script may yet call the functions of a library, but hardly those of a program.
      if (
        inScope === script ? mayBeSourced : this.shelf.isSourced(inScope.path) && inScope.path !== script.path
      ) {
        this.unfinished.set(inScope, interpreter);
      } else {
        for (const skipped of [inScope.callees, NOTHING]) this.followUncalled(interpreter, inScope, skipped);
      }
    }
    this.conclude(interpreter);
  }

  private followUncalled(interpreter: Interpreter, script: Script, skipped: ReadonlySet<string>): void {
    this.attempt(script, () => {
      for (const [name, definitions] of script.functions) {
        for (const definition of definitions) {
          if (!skipped.has(name) && !this.shelf.called.has(definition)) interpreter.runUncalled(definition);
        }
      }
    });
  }

  private conclude({ script: { path: entry }, uses, functions, calls }: Interpreter): void {
    const { listener } = this;
    for (const { site, message } of uses.errors.splice(0)) {
      listener.problem('error', site.file, message, site.line);
    }
    if (calls.exhausted) {
      listener.problem(
        'warn',
        entry,
        'too many calls to follow; commands that are passed to functions may be missed',
      );
    }

    // A function may be defined by a file that is sourced further down.
    for (const use of uses.list) {
      if (use.mayBeFunction && functions.isInScope(use.name)) use.kind = 'function';
    }
    const directiveFor = (name: string, site: Site): Directive | undefined =>
      this.directives.get(site.file)?.get(programKey(name)) ??
      this.directives.get(entry)?.get(programKey(name));
    const verdicts = uniqueBy(
      judge(uses.list.splice(0), uses.failures.splice(0), directiveFor),
      keyOf,
    ).filter((verdict) => {
      if (verdict.site.file === entry) return true;
      const key = `${keyOf(verdict)} ${this.shelf.isListed(verdict.site.file) ? '' : entry}`;
      return !this.reported.has(key) && this.reported.add(key);
    });
    if (!functions.open) for (const verdict of verdicts) listener.verdict(verdict, entry);
    else if (this.waiting.push([verdicts, entry]) > LIMITS.keptScripts) this.release();
  }

  private release(): void {
    for (const [verdicts, entry] of this.waiting.splice(0)) {
      for (const verdict of verdicts) {
        const isFunction =
          verdict.kind === 'command' && verdict.mayBeFunction && this.shelf.libraryFunction(verdict.name);
        this.listener.verdict(isFunction ? { ...verdict, kind: 'function' } : verdict, entry);
      }
    }
  }

  /** Takes note of what a file says besides its commands. */
  private inspect(file: InputFile, { path, syntaxError, warnings, directives }: Script): void {
    const { listener } = this;
    if (syntaxError) {
      listener.problem(
        file.executable ? 'error' : 'warn',
        path,
        `syntax error: ${syntaxError.message}`,
        syntaxError.line,
      );
    }
    for (const { line, message } of warnings) listener.problem('warn', path, message, line);
    for (const directive of directives) {
      const { verb, name, line } = directive;
      getOrCreate(this.directives, path, () => new Map()).set(programKey(name), directive);
      const [site, explanation] = [{ file: path, line, chain: [] }, `the comment 'reqprov: ${verb}' says so`];
      if (verb !== 'ignore') {
        listener.verdict({ kind: 'command', name, weak: verb === 'optional', site, explanation }, path);
      }
    }
  }

  private attempt({ path }: Script, action: () => void): void {
    try {
      withinStack(action);
    } catch (error) {
      this.listener.problem('error', path, causeOf(error));
    }
  }
}
