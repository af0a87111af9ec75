/** What a Python file imports and runs. */
import type { InputFile } from '../../method.js';
import { type EmbeddedCommand, wordsOfCommand } from '../../model/embedded-command.js';
import { CERTIFICATES_FILE } from '../../formats/certificates.js';
import { HOLE, detached } from '../../model/text.js';
import { probedIn } from '../flow/signs.js';
import { type FlowState, under } from '../flow/walk.js';
import { type Places, placesOf } from './tree.js';
import { argumentsOf, commandOf, isCommandFunction } from './commands.js';
import { computedImport } from './computed-imports.js';
import { type Mention, Mentions, type Reference } from './mentions.js';
import { pendingIn } from './helpers.js';
import { type Value, Values, later, wordsOf } from './values.js';
import { type Statement, itemsAt, statementsOf } from './statements.js';

export interface PythonImport {
  /** `a.b`. In `from a import b`, b may as well be no module. */
  name: string;
  /** The part of the name that must be a module. */
  module?: string;
  /** The number of dots before it. */
  level: number;
  line: number;
  around: FlowState;
}

interface Run {
  line: number;
  around: FlowState;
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
  /** The lines that fetch a URL with https, or name the list of certificates. */
  downloads: { line: number; around: FlowState }[];
  /** The programs that it looks for. */
  probes: { name: string; line: number; around: FlowState }[];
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
    private readonly placeOf: Places,
    isScript: boolean,
  ) {
    this.mentions = new Mentions(statements, isScript, this.file.mentions);
    this.values = new Values(
      statements,
      placeOf,
      (name) => this.mentions.referenceOf(name)?.level !== undefined,
    );
    const callers = (call: RegExp): string[] =>
      statements.flatMap(({ code }, at) => {
        const { within } = placeOf(at).flow;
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
    this.statements.forEach((statement, at) => this.read(statement, this.placeOf(at), at));
    this.values.enter();
    this.file.programs = this.values.programs();
    return this.file;
  }

  private read(statement: Statement, around: FlowState, at: number): void {
    const { code } = statement;
    if (code.startsWith('import') || code.startsWith('from')) this.import(statement, around);
    if (around.isDead) return;
    this.mentions.read(statement, this.placeOf, at);
    if (this.isInFunction && around.flow.within === undefined) this.values.enter();
    this.isInFunction = around.flow.within !== undefined;
    if (/^(?:sys\.path\b|site\.addsitedir)/.test(code)) {
      const parts = statement.strings.map(({ body }) => body);
      this.file.paths.push(parts.find((part) => part.startsWith('/')) ?? parts.join('/'));
    }
    if (statement.strings.some(({ body }) => body === CERTIFICATES_FILE)) {
      this.file.downloads.push({ line: statement.line, around });
    }
    const computed = code.includes('import') && computedImport(statement, around, this.values);
    if (computed) {
      const one = { name: detached(computed.name), level: computed.level, line: statement.line, around };
      if (computed.members) this.file.families.push({ ...one, members: computed.members });
      else this.file.imports.push(one);
    }
    if (this.runner.test(code) && !/^(?:async\s+)?def\b/.test(code)) {
      for (const call of code.matchAll(CALL)) {
        if (this.runner.test(call[0])) this.call(statement, this.placeOf(at, call.index), call);
      }
    }
    this.values.see(statement, around);
  }

  private import({ code, line }: Statement, around: FlowState): void {
    const [, dots, from, list] = IMPORT.exec(code) ?? [];
    for (const item of list?.split(',').slice(0, MAX_NAMES) ?? []) {
      const [imported = '', , alias] = item.trim().split(/\s+/);
      if (imported === '') continue;
      const name = detached([from, imported === '*' ? '' : imported].filter(Boolean).join('.'));
      if (!dots && (from || alias)) this.aliases.set(alias ?? imported, name);
      const one = {
        name,
        module: from === undefined ? name : detached(from),
        level: dots?.length ?? 0,
        line,
        around,
      };
      if (imported === '*') this.file.stars.push(one);
      this.file.imports.push(one);
      if (!around.isDead) this.mentions.bind(alias ?? imported, one);
    }
  }

  private call(statement: Statement, around: FlowState, call: RegExpExecArray): void {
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
      this.probe(wordsOf(valueOf(items[0] ?? ''))[0] ?? '', statement, around);
    } else {
      const command = commandOf(name, items, valueOf);
      const [program, option, module = HOLE] = wordsOfCommand(command);
      // The module is missed by another process, so no handler here sees an ImportError.
      const isItself = program === later('sys.executable');
      if ((isItself || program === HOLE) && option === '-m' && /^[\w.]+$/.test(module)) {
        file.imports.push({
          name: `${module}.__main__`,
          level: 0,
          line,
          around: {
            ...under(around, isItself ? undefined : 'condition'),
            attempt: undefined,
            after: undefined,
          },
        });
      }
      const probed = probedIn(wordsOfCommand(command).join(' '));
      if (probed) return this.probe(probed, statement, around);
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

  private probe(name: string, { line }: Statement, around: FlowState): void {
    if (/^[\w/][\w./+-]*$/.test(name)) this.file.probes.push({ name, line, around });
  }
}

export function readPython(file: InputFile, isScript: boolean): PythonFile {
  const statements = statementsOf(file.textSync());
  return new Reader(statements, placesOf(statements, file.path), isScript).readAll();
}
