/** The shell scripts of one package, which may source each other. */
import type { Context, InputFile } from '../../method.js';
import { getOrCreate, uniqueBy } from '../../model/collections.js';
import { InputError, causeOf } from '../../model/errors.js';
import { SHEBANG_SIZE, parseShebang } from '../shebang.js';
import { type Site, programKey } from './guards.js';
import { Interpreter } from './interpreter.js';
import { LibraryShelf } from './libraries.js';
import type { Directive, Script } from './syntax.js';
import { type Verdict, judge } from './verdicts.js';

export interface ShellProblem {
  level: 'error' | 'warning';
  file: string;
  line?: number;
  message: string;
}

/** The verdicts that came of following one script, about it and about the files that it sources. */
export interface ScriptResult {
  entry: string;
  verdicts: Verdict[];
}

/** Programs are started by name from here. A script elsewhere may be a hook that another one sources. */
const PROGRAM_FOLDER = /\/(?:s?bin|games|init\.d)\/[^/]+$|\/libexec\/(?!.*\.d\/)/;

function isProgram(file: InputFile): boolean {
  return file.executable && file.kind === 'script' && PROGRAM_FOLDER.test(file.path);
}

export class ShellPackage {
  readonly problems: ShellProblem[] = [];
  private readonly shelf: LibraryShelf;
  private readonly postponed: InputFile[] = [];
  private readonly results: (ScriptResult & { open: boolean })[] = [];
  /** For each file with functions that nothing has called yet, a script in whose scope they can be followed. */
  private readonly unfinished = new Map<Script, Interpreter>();
  private readonly concluded = new WeakSet<Script>();
  private readonly directives = new Map<string, Map<string, Directive>>();
  /** A library's verdicts come up again with each script that sources it. */
  private readonly reported = new Set<string>();

  constructor(context: Context) {
    this.shelf = new LibraryShelf(
      context,
      (file, script) => this.inspect(file, script),
      (file, error) => this.fail(file.path, error),
    );
  }

  add(file: InputFile): void {
    if (isProgram(file)) this.follow(file);
    else this.postponed.push(file);
  }

  /** Follows the hooks and libraries, and then the functions that are left. */
  finish(): ScriptResult[] {
    for (const file of this.postponed) if (file.executable) this.follow(file);
    for (const file of this.postponed)
      if (!file.executable && !this.shelf.isSourced(file.path)) this.follow(file);

    const scripts = [...this.unfinished.keys()];
    const callees = new Set(scripts.flatMap((script) => [...script.callees]));
    for (const skipped of [callees, new Set<string>()]) {
      for (const [script, interpreter] of this.unfinished)
        this.guarded(script.path, () => this.followUncalled(interpreter, script, skipped));
    }
    for (const interpreter of new Set(this.unfinished.values())) this.conclude(interpreter);

    return this.results.map(({ entry, verdicts, open }) => {
      if (!open && !this.shelf.isSourced(entry)) return { entry, verdicts };
      const isFunction = (verdict: Verdict): boolean =>
        verdict.kind === 'command' &&
        verdict.mayBeFunction === true &&
        this.shelf.libraryFunction(verdict.name) !== undefined;
      return {
        entry,
        verdicts: verdicts.map((verdict) =>
          isFunction(verdict) ? ({ ...verdict, kind: 'function' } as Verdict) : verdict,
        ),
      };
    });
  }

  private follow(file: InputFile): void {
    const script = this.shelf.script(file, !isProgram(file));
    if (!script) return;
    const options =
      file.kind === 'script' ? parseShebang(file.readSync(0, SHEBANG_SIZE))?.options : undefined;
    const errexit = options?.some((option) => /^-[a-z]*e/.test(option)) ?? false;
    const interpreter = new Interpreter(script, this.shelf, { standalone: file.executable, errexit });
    interpreter.functions.open = !isProgram(file);
    this.guarded(file.path, () => {
      interpreter.run();
      // Callers go first, so that a function which is only called under a guard is seen there.
      if (isProgram(file))
        for (const skipped of [script.callees, new Set<string>()])
          this.followUncalled(interpreter, script, skipped);
    });
    this.conclude(interpreter);
  }

  private followUncalled(interpreter: Interpreter, script: Script, skipped: ReadonlySet<string>): void {
    for (const [name, definitions] of script.functions) {
      for (const definition of definitions) {
        if (!skipped.has(name) && !this.shelf.called.has(definition)) interpreter.runUncalled(definition);
      }
    }
  }

  private conclude(interpreter: Interpreter): void {
    const { script, uses, functions } = interpreter;
    const entry = script.path;
    for (const inScope of functions.scripts) {
      if (this.concluded.has(inScope)) continue;
      this.concluded.add(inScope);
      const waits = [...inScope.functions.values()]
        .flat()
        .some((definition) => !this.shelf.called.has(definition));
      if (waits) this.unfinished.set(inScope, interpreter);
    }
    for (const { site, message } of uses.errors.splice(0))
      this.problems.push({ level: 'error', ...site, message });
    if (functions.exhausted) {
      this.problems.push({
        level: 'warning',
        file: entry,
        message: 'too many calls to follow; commands that are passed to functions may be missed',
      });
    }

    // A function may be defined by a file that is sourced further down.
    const list = uses.list
      .splice(0)
      .map((use) =>
        use.kind === 'command' && use.mayBeFunction && functions.isInScope(use.name)
          ? { ...use, kind: 'function' as const }
          : use,
      );
    const directiveFor = (name: string, site: Site): Directive | undefined =>
      this.directives.get(site.file)?.get(programKey(name)) ??
      this.directives.get(entry)?.get(programKey(name));
    const keyOf = (verdict: Verdict): string =>
      `${verdict.site.file} ${verdict.site.line} ${verdict.kind} ${'weak' in verdict && [verdict.weak, verdict.probed]} ${'name' in verdict ? verdict.name : verdict.names.join()}`;
    const verdicts = uniqueBy(judge(list, uses.failures.splice(0), directiveFor), keyOf).filter((verdict) => {
      if (verdict.site.file === entry) return true;
      const key = `${keyOf(verdict)} ${this.shelf.isListed(verdict.site.file) ? '' : entry}`;
      return !this.reported.has(key) && this.reported.add(key);
    });
    this.results.push({ entry, verdicts, open: functions.open });
  }

  /** Takes note of what a file says besides its commands. */
  private inspect(file: InputFile, { path, syntaxError, warnings, directives }: Script): void {
    if (syntaxError) {
      const level = file.executable ? 'error' : 'warning';
      this.problems.push({
        level,
        file: path,
        line: syntaxError.line,
        message: `syntax error: ${syntaxError.message}`,
      });
    }
    for (const warning of warnings) this.problems.push({ level: 'warning', file: path, ...warning });
    const verdicts: Verdict[] = [];
    for (const directive of directives) {
      const { verb, name, line } = directive;
      getOrCreate(this.directives, path, () => new Map()).set(programKey(name), directive);
      const [site, explanation] = [{ file: path, line, chain: [] }, `the comment 'reqprov: ${verb}' says so`];
      if (verb !== 'ignore')
        verdicts.push({ kind: 'command', name, weak: verb === 'optional', site, explanation });
    }
    if (verdicts.length > 0) this.results.push({ entry: path, verdicts, open: false });
  }

  private guarded(path: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      this.fail(
        path,
        error instanceof RangeError
          ? new InputError('the script is nested too deeply to be analysed')
          : error,
      );
    }
  }

  private fail(file: string, error: unknown): void {
    this.problems.push({ level: 'error', file, message: causeOf(error) });
  }
}
