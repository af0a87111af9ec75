/** The shell scripts of one package, which may source each other. */
import { parseShebang } from '../../formats/shebang.js';
import type { Context, InputFile, ShellDetails } from '../../method.js';
import { getOrCreate } from '../../model/collections.js';
import { reportError } from '../../model/errors.js';
import type { Way } from '../../model/facts.js';
import { EXAMPLE_PATH } from '../../model/paths.js';
import { LIMITS } from '../../model/limits.js';
import type { EmbeddedCommand } from '../../model/embedded-command.js';
import { inItsFile, parseCommand } from './embedded.js';
import { Interpreter } from './execution/interpreter.js';
import type { Records } from './execution/uses.js';
import { Libraries, isZsh } from './libraries.js';
import { libraryOf } from './knowledge/libraries.js';
import { Reporter } from './reporter.js';
import type { Script } from './syntax/tree.js';
import { uncertainNames } from './verdicts/situations.js';
import { judge } from './verdicts/judge.js';
import type { Verdict } from './verdicts/verdict.js';

/** Programs are started by name from here. A script elsewhere may be a hook that another one sources. */
const PROGRAM_FOLDER = /\/(?:s?bin|games|init\.d)\/[^/]+$|\/libexec\/(?!.*\.d\/)/;
const NOTHING: ReadonlySet<string> = new Set();
const MAX_LISTED = 8;

function isProgram(file: InputFile): boolean {
  return file.executable && file.kind === 'script' && PROGRAM_FOLDER.test(file.path);
}

function listOf(names: readonly string[]): string {
  return (
    names.slice(0, MAX_LISTED).join(', ') +
    (names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : '')
  );
}

function describeUnfollowed(records: Records): string {
  const uncertain = uncertainNames(records);
  const weakened = [...new Set(records.uses.map(({ name }) => name))].filter((name) => uncertain.has(name));
  const calls = `beyond the limit on work, not every call of ${listOf([...records.unfollowed.keys()])} was followed`;
  return `${calls}: what those calls run may be missing${weakened.length > 0 ? `, and ${listOf(weakened)} may be needed, though given as weak` : ''}`;
}

interface Waiting {
  verdict: Verdict;
  entry: string;
  isTentative: boolean;
  /** It may be a call of any library's function. */
  isOpen: boolean;
  /** For a line of a library, those of all the scripts that reach it. */
  ways: Way[];
}

export class ShellPackage {
  private readonly libraries: Libraries;
  private readonly reporter: Reporter;
  private readonly postponed: InputFile[] = [];
  /** The verdicts that must wait until all libraries, and all the scripts that load them, are known. */
  private readonly waiting = new Map<unknown, Waiting>();
  /** For each file with functions that nothing has called yet, a script in whose scope they can be followed. */
  private readonly unfinished = new Map<Script, Interpreter>();
  /** Whether the method's files are shell scripts, and not only hold some commands. */
  private hasScripts = false;
  private readonly seen = new WeakSet<Script>();

  constructor(private readonly context: Context) {
    this.libraries = new Libraries(
      context,
      () => (this.hasScripts ? context.files : []),
      (script, file) => this.inspect(script, file.executable),
    );
    this.reporter = new Reporter(context);
  }

  add(file: InputFile): void {
    this.hasScripts = true;
    if (isProgram(file)) this.follow(file);
    else this.postponed.push(file);
  }

  addCommand(command: EmbeddedCommand, file: string, details: ShellDetails): void {
    this.attempt(file, () => {
      const script = parseCommand(command, file, details);
      // What was put together from several places may be no whole command.
      if (!details.cautious) this.inspect(script, false);
      const interpreter = new Interpreter(script, this.libraries, {
        isStandalone: false,
        isBash: false,
        errexit: false,
      });
      interpreter.run();
      this.followAllUncalled(interpreter, script);
      for (const verdict of this.verdictsOf(interpreter)) {
        this.reporter.report(inItsFile(verdict, details), file, details);
      }
    });
  }

  /** Follows the hooks and libraries, and then the functions that are left. */
  finish(): void {
    for (const file of this.postponed) if (file.executable) this.follow(file);
    for (const file of this.postponed) {
      if (!file.executable && !this.libraries.isSourced(file.path)) this.follow(file);
    }

    // Callers go first, so that a function which is only called under a guard is seen there.
    const callees = new Set([...this.unfinished.keys()].flatMap((script) => [...script.callees]));
    for (const skipped of [callees, NOTHING]) {
      for (const [script, interpreter] of this.unfinished) this.followUncalled(interpreter, script, skipped);
    }
    for (const interpreter of new Set(this.unfinished.values())) {
      this.conclude(interpreter);
    }
    for (const { verdict, entry, isTentative, isOpen, ways } of this.waiting.values()) {
      const isFunction = isOpen && this.libraries.libraryFunction(verdict.name);
      this.reporter.report({ ...verdict, kind: isFunction ? 'function' : verdict.kind, ways }, entry, {
        tentative: isTentative,
      });
    }
  }

  private follow(file: InputFile): void {
    const mayBeSourced = !isProgram(file) && this.unfinished.size < LIMITS.keptScripts;
    this.libraries.isInZsh = isZsh(file);
    const script = this.libraries.script(file, mayBeSourced);
    if (!script) return;
    const options = parseShebang(Buffer.from(script.firstLine))?.options;
    const errexit = options?.some((option) => /^-[a-z]*e/.test(option)) ?? false;
    const isBash = file.interpreter?.startsWith('bash') ?? false;
    const interpreter = new Interpreter(script, this.libraries, {
      isStandalone: file.executable,
      isBash,
      errexit,
    });
    interpreter.functions.isOpen = !isProgram(file);
    this.attempt(script.path, () => interpreter.run());
    this.linkNamedPrograms(script, interpreter.records);
    let isFinished = true;
    for (const inScope of interpreter.functions.scripts) {
      if (this.seen.has(inScope)) continue;
      this.seen.add(inScope);
      if (
        [...inScope.functions.values()].flat().every((definition) => this.libraries.called.has(definition))
      ) {
        continue;
      }
      // Another script may yet call the functions of a library, but hardly those of a program.
      if (
        inScope === script
          ? mayBeSourced
          : this.libraries.isSourced(inScope.path) && inScope.path !== script.path
      ) {
        this.unfinished.set(inScope, interpreter);
        isFinished = false;
      } else this.followAllUncalled(interpreter, inScope);
    }
    if (isFinished) this.conclude(interpreter);
  }

  /** A program of the package that a script only names, as in `ln -s` or a line for cron, may be run. */
  private linkNamedPrograms({ path, namedPaths }: Script, { uses }: Records): void {
    const { context } = this;
    for (const named of namedPaths) {
      const isProgram =
        context.isListed(named) && !EXAMPLE_PATH.test(named) && context.buildroot.open(named)?.executable;
      if (isProgram && named !== path && !uses.some(({ name }) => name === named)) {
        context.about(path).link(named, { circumstances: ['condition'] });
      }
    }
  }

  private followAllUncalled(interpreter: Interpreter, script: Script): void {
    this.followUncalled(interpreter, script, script.callees);
    this.followUncalled(interpreter, script, NOTHING);
  }

  private followUncalled(interpreter: Interpreter, script: Script, skipped: ReadonlySet<string>): void {
    this.attempt(script.path, () => {
      script.functions.forEach((definitions, name) => {
        if (skipped.has(name)) return;
        for (const definition of definitions) {
          if (!this.libraries.called.has(definition)) interpreter.runUncalled(definition);
        }
      });
    });
  }

  private verdictsOf({ script: { path: entry }, records, history, functions }: Interpreter): Verdict[] {
    const { context } = this;
    for (const { file, line, message } of records.errors) context.about(file).error(message, { line });
    records.searchPaths.forEach((folders, name) => context.about(entry).searchPath(name, [...folders]));
    if (records.unfollowed.size > 0) {
      context.about(entry).warn(describeUnfollowed(records));
      // Each of those functions was still followed once.
      context.about(entry).gap(describeUnfollowed(records), { circumstances: ['uncalled'] });
    }
    return judge(entry, records, history, (name) => functions.keyOf(name) !== undefined);
  }

  private conclude(interpreter: Interpreter): void {
    const {
      script: { path: entry },
      functions,
    } = interpreter;
    for (const verdict of this.verdictsOf(interpreter)) {
      const isFunctionName = verdict.kind === 'command' && functions.keyOf(verdict.name) !== undefined;
      const isTentative = isFunctionName && (verdict.mayBeFunction || verdict.explanation !== undefined);
      const mayBeFunction =
        functions.isOpen && verdict.kind === 'command' && verdict.mayBeFunction && !isFunctionName;
      const isOwn = verdict.site.file === entry;
      const library =
        verdict.kind === 'command' &&
        verdict.mayBeFunction &&
        !functions.isOpen &&
        !isFunctionName &&
        libraryOf(verdict.name);
      if (library) this.reporter.report({ ...verdict, kind: 'unsourced', explanation: library }, entry);
      if (isOwn && !mayBeFunction) {
        this.reporter.report(verdict, entry, { tentative: isTentative });
        continue;
      }
      const waiting = getOrCreate(this.waiting, isOwn ? verdict : this.keyOf(verdict, entry), () => ({
        verdict,
        entry,
        isTentative,
        isOpen: mayBeFunction,
        ways: [],
      }));
      waiting.ways.push(...verdict.ways);
    }
  }

  /** A library's verdicts come up again with each script that sources it. */
  private keyOf({ kind, name, site, weak, probed, onlyIf }: Verdict, entry: string): string {
    return `${site.file} ${site.line} ${kind} ${name} ${weak} ${!onlyIf} ${probed} ${this.context.isListed(site.file) ? '' : entry}`;
  }

  /** Takes note of what a file says besides its commands. */
  private inspect({ path, syntaxError, warnings, comments, zshUpTo }: Script, isExecutable: boolean): void {
    const out = this.context.about(path);
    if (zshUpTo !== undefined) this.reporter.zshFiles.set(path, zshUpTo);
    if (Number.isFinite(zshUpTo)) {
      const message = 'this syntax of zsh is not known, so the rest of the file is not read';
      out.warn(message, { line: zshUpTo });
      out.gap(message, { line: zshUpTo });
    }
    if (syntaxError) {
      out[isExecutable ? 'error' : 'warn'](`syntax error: ${syntaxError.message}`, {
        line: syntaxError.line,
        ifRun: true,
      });
      // The shell itself stops there, and the parser reads on.
      out.gap(`syntax error: ${syntaxError.message}`, {
        line: syntaxError.line,
        circumstances: ['condition'],
      });
    }
    for (const { line, message } of warnings) out.warn(message, { line });
    // An empty one says that what only looks like a comment is none.
    for (const { text, line } of comments ? [{ text: '', line: 1 }, ...comments] : []) {
      out.comment(text, { line });
    }
  }

  private attempt(path: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      reportError(this.context.about(path), error);
    }
  }
}
