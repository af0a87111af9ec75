/** What a Python file imports and runs. */
import type { InputFile } from '../../method.js';
import type { EmbeddedCommand } from '../../model/embedded-command.js';
import { HOLE, detached } from '../../model/text.js';
import { Flow } from '../flow/flow.js';
import { type Surroundings, surroundingsOf, givesUp } from './tree.js';
import { argumentsOf, commandOf, isCommandFunction, wordsOfCommand } from './commands.js';
import { computedImport } from './computed-imports.js';
import { type Mention, Mentions, type Reference } from './mentions.js';
import { pendingIn } from './helpers.js';
import { type Value, Values, later, wordsOf } from './values.js';
import { type Statement, itemsAt, statementsOf } from './statements.js';

export interface PythonImport {
  /** `a.b`. In `from a import b`, b may as well be no module. */
  name: string;
  /** The number of dots before it. */
  level: number;
  line: number;
  around: Surroundings;
}

interface Run {
  line: number;
  around: Surroundings;
  /** The command is one of several that a variable may hold. */
  isChosen: boolean;
}

export interface PythonFile {
  imports: PythonImport[];
  /** The packages of whose modules one is loaded by a computed name, or each. */
  families: (PythonImport & { members: 'one' | 'each' })[];
  /** `constant` is the imported name that stands for the program. */
  calls: (Run & { command: EmbeddedCommand; constant: Reference | undefined; isInferred: boolean })[];
  /** The calls of the package's own functions that may be given a command. */
  handovers: (Run & { callee: Reference; args: Map<string, Value> })[];
  /** Its constants that may name a program. */
  programs: Map<string, Value>;
  /** The modules from which it imports `*`. */
  stars: Reference[];
  /** The lines that fetch a URL with https. */
  downloads: { line: number; around: Surroundings }[];
  /** The programs that it looks for, and whether it gives up without them. */
  probes: { name: string; isFatal: boolean; line: number; around: Surroundings }[];
  /** What it adds to `sys.path`. Of a folder that is computed, only the parts that are written out. */
  paths: string[];
  mentions: Mention[];
}

const IMPORT = /^(?:from\s*(\.*)\s*([\w.]*)\s+)?import\b\s*\(?([\w\s.,*]+)\)?$/;
const MAX_NAMES = 64;
const CALL = /(?<![\w.])([A-Za-z_][\w.]*)\s*\(/g;
/** The names of the functions that run a program, and those that helpers in other files usually have. */
const RUNNER =
  /(?:run|[cC]all|output|open|[eE]xec|shell|system|spawn|which|executable|cmd|[cC]ommand|[pP]rocess|invoke|launch|urlretrieve)\w*\s*\(/;
const RUNS_ITSELF = /\b(?:subprocess\.\w+|os\.(?:system|popen)|Popen|check_\w+)\(/;
const PROGRAM = /^(?:[\w/][\w./+-]*|\uf8f4\d[^\uf8f5]*\uf8f5)(?:\s|$)/;

class Reader {
  readonly file: PythonFile = {
    imports: [],
    families: [],
    calls: [],
    handovers: [],
    programs: new Map(),
    stars: [],
    downloads: [],
    probes: [],
    paths: [],
    mentions: [],
  };
  /** What the names in the file stand for: `sp` for `subprocess`, `run` for `subprocess.run`. */
  private readonly aliases = new Map<string, string>();
  private readonly mentions: Mentions;
  private readonly values: Values;
  /** It finds the name of a function that may run a program. */
  private readonly runner: RegExp;
  private isInFunction = false;

  constructor(
    private readonly statements: readonly Statement[],
    private readonly surroundings: readonly Surroundings[],
    isScript: boolean,
  ) {
    this.mentions = new Mentions(statements, isScript, this.file.mentions);
    this.values = new Values(
      statements,
      surroundings,
      (name) => this.mentions.referenceOf(name)?.level !== undefined,
    );
    const callers = (call: RegExp): string[] =>
      statements.flatMap(({ code }, at) => {
        const { within } = surroundings[at]!.flow;
        return (within !== undefined && call.test(code) && /\w+$/.exec(within)?.[0]) || [];
      });
    const renamed = statements.flatMap(({ code }) =>
      /^from (?:subprocess|os) /.test(code) ? (code.match(/(?<=\bas )\w+/g) ?? []) : [],
    );
    const helpers = [...new Set(callers(RUNS_ITSELF))];
    const outer = helpers.length > 0 ? callers(new RegExp(`\\b(?:${helpers.join('|')})\\(`)) : [];
    const names = new Set([...renamed, ...helpers, ...outer]);
    this.runner = names.size > 0 ? new RegExp(`${RUNNER.source}|(?:${[...names].join('|')})\\s*\\(`) : RUNNER;
  }

  readAll(): PythonFile {
    this.surroundings.forEach((around, at) => this.read(this.statements[at]!, around, at));
    this.values.enter();
    this.file.programs = this.values.programs();
    return this.file;
  }

  private read(statement: Statement, around: Surroundings, at: number): void {
    const { code } = statement;
    if (code.startsWith('import') || code.startsWith('from')) this.import(statement, around);
    if (around.isDead) return;
    this.mentions.read(statement, around, at);
    if (this.isInFunction && around.flow.within === undefined) this.values.enter();
    this.isInFunction = around.flow.within !== undefined;
    if (/^(?:sys\.path\b|site\.addsitedir)/.test(code)) {
      const parts = statement.strings.map(({ body }) => body);
      this.file.paths.push(parts.find((part) => part.startsWith('/')) ?? parts.join('/'));
    }
    const computed = code.includes('import') && computedImport(this.statements, at, this.values);
    if (computed) {
      const one = { name: detached(computed.name), level: computed.level, line: statement.line, around };
      if (computed.members) this.file.families.push({ ...one, members: computed.members });
      else this.file.imports.push(one);
    }
    if (this.runner.test(code) && !/^(?:async\s+)?def\b/.test(code)) {
      for (const call of code.matchAll(CALL)) {
        const isLater = code.slice(0, call.index).includes('lambda');
        if (this.runner.test(call[0])) {
          this.call(
            statement,
            isLater ? { ...around, flow: new Flow(around.flow).add('in-function') } : around,
            call,
            at,
          );
        }
      }
    }
    this.values.see(statement, around);
  }

  private import({ code, line }: Statement, around: Surroundings): void {
    const [, dots, from, list] = IMPORT.exec(code) ?? [];
    for (const item of list?.split(',').slice(0, MAX_NAMES) ?? []) {
      const [imported = '', , alias] = item.trim().split(/\s+/);
      if (imported === '') continue;
      const name = detached([from, imported === '*' ? '' : imported].filter(Boolean).join('.'));
      if (!dots && (from || alias)) this.aliases.set(alias ?? imported, name);
      const one = { name, level: dots?.length ?? 0, line, around };
      if (imported === '*') this.file.stars.push(one);
      this.file.imports.push(one);
      if (!around.isDead) this.mentions.bind(alias ?? imported, one);
    }
  }

  private call(statement: Statement, around: Surroundings, call: RegExpExecArray, at: number): void {
    const { values, file } = this;
    const [first, ...rest] = call[1]!.split('.');
    const path = [this.aliases.get(first!) ?? first!, ...rest].join('.');
    const name = path.slice(path.lastIndexOf('.') + 1);
    if (/^urllib\.request\.url(?:open|retrieve)$/.test(path)) {
      const [url = '', ...others] = itemsAt(statement.code, call.index + call[0].length);
      const isChecked = !others.some((one) => /^(?:context|cafile)\b/.test(one));
      if (isChecked && `${values.of(statement, url)}`.startsWith('https://')) {
        file.downloads.push({ line: statement.line, around });
      }
    }
    const callee = isCommandFunction(path) ? undefined : this.mentions.referenceOf(call[1]!, around.inClass);
    if (!callee && !isCommandFunction(path)) return;
    const { code, line } = statement;
    const items = itemsAt(code, call.index + call[0].length);
    const valueOf = (expression: string): Value => values.of(statement, expression);
    values.isChosen = values.isInferred = false;
    if (callee) {
      const args = new Map(
        Array.from(argumentsOf(items.slice(0, 8)), ([key, expression]) => [key, valueOf(expression)]),
      );
      if ([...args.values()].some((value) => PROGRAM.test(wordsOf(value)[0] ?? ''))) {
        file.handovers.push({ callee, args, line, around, isChosen: values.isChosen });
      }
    } else if (name === 'which' || name === 'find_executable') {
      this.probe(wordsOf(valueOf(items[0] ?? ''))[0] ?? '', statement, around, at);
    } else {
      const command = commandOf(name, items, valueOf);
      const [program, option, module = HOLE] = wordsOfCommand(command);
      // The module is missed by another process, so no handler here sees an ImportError.
      if (program === later('sys.executable') && option === '-m' && /^[\w.]+$/.test(module)) {
        file.imports.push({
          name: `${module}.__main__`,
          level: 0,
          line,
          around: { ...around, attempt: undefined, after: undefined },
        });
      }
      if (program === 'which' && option) return this.probe(option, statement, around, at);
      const constant = this.mentions.referenceOf(pendingIn(command) ?? '');
      file.calls.push({
        command,
        constant,
        line,
        around,
        isChosen: values.isChosen,
        isInferred: values.isInferred,
      });
    }
  }

  private probe(program: string, { code, line }: Statement, around: Surroundings, at: number): void {
    const variable = /^(\w+)\s*=/.exec(code)?.[1];
    const test = variable ? at + 1 : at;
    const subject = variable ?? '[\\w.]+\\([\\w"]+\\)';
    const isMissing = new RegExp(`^if\\s+(?:not\\s+${subject}|${subject}\\s*(?:is|==)\\s*None)\\s*:$`).test(
      this.statements[test]?.code ?? '',
    );
    if (/^[\w/][\w./+-]*$/.test(program)) {
      this.file.probes.push({
        name: program,
        isFatal: isMissing && givesUp(this.statements, test),
        line,
        around,
      });
    }
  }
}

export function readPython(file: InputFile, isScript: boolean): PythonFile {
  const statements = statementsOf(file.textSync());
  return new Reader(statements, surroundingsOf(statements, file.path), isScript).readAll();
}
