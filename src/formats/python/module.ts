/** What a Python file imports and runs. */
import type { InputFile } from '../../method.js';
import type { EmbeddedCommand } from '../../model/embedded-command.js';
import { detached } from '../../model/text.js';
import { Flow } from '../flow.js';
import { type Surroundings, surroundingsOf, givesUp } from './blocks.js';
import { CALL, commandOf, isCommandFunction, textOf } from './commands.js';
import { computedImport } from './computed-imports.js';
import { type Mention, Mentions } from './mentions.js';
import { type Statement, itemsAt, statementsOf } from './statements.js';

export interface PythonImport {
  /** `a.b`. In `from a import b`, b may as well be no module. */
  name: string;
  /** The number of dots before it. */
  level: number;
  line: number;
  around: Surroundings;
}

export interface PythonFile {
  imports: PythonImport[];
  /** The packages of whose modules one is loaded by a computed name, or each. */
  families: (PythonImport & { members: 'one' | 'each' })[];
  /** `command` is undefined where it is computed. */
  calls: { command: EmbeddedCommand | undefined; line: number; around: Surroundings }[];
  /** The programs that it looks for, and whether it gives up without them. */
  probes: { name: string; isFatal: boolean; line: number; around: Surroundings }[];
  /** What it adds to `sys.path`. Of a folder that is computed, only the parts that are written out. */
  paths: string[];
  mentions: Mention[];
}

const IMPORT = /^(?:from\s*(\.*)\s*([\w.]*)\s+)?import\b\s*\(?([\w\s.,*]+)\)?$/;
const MAX_NAMES = 64;
const MAY_CALL = /(?:run|call|output|open|exec\w*|shell|system|spawn\w*|which|executable)\s*\(/;

class Reader {
  readonly file: PythonFile = { imports: [], families: [], calls: [], probes: [], paths: [], mentions: [] };
  /** What the names in the file stand for: `sp` for `subprocess`, `run` for `subprocess.run`. */
  private readonly aliases = new Map<string, string>();
  /** The latest list or string that each variable was given. */
  private readonly lists = new Map<string, [Statement, string]>();

  private readonly mentions: Mentions;

  constructor(
    private readonly statements: readonly Statement[],
    isScript: boolean,
  ) {
    this.mentions = new Mentions(statements, isScript, this.file.mentions);
  }

  read(statement: Statement, around: Surroundings, at: number): void {
    const { code } = statement;
    if (code.startsWith('import') || code.startsWith('from')) this.import(statement, around);
    if (around.isDead) return;
    this.mentions.read(statement, around, at);
    if (code.startsWith('def ')) this.lists.clear();
    if (/^(?:sys\.path\b|site\.addsitedir)/.test(code)) {
      const parts = statement.strings.map(({ body }) => body);
      this.file.paths.push(parts.find((part) => part.startsWith('/')) ?? parts.join('/'));
    }
    const computed = code.includes('import') && computedImport(this.statements, at, this.lists);
    if (computed) {
      const one = { name: detached(computed.name), level: computed.level, line: statement.line, around };
      if (computed.members) this.file.families.push({ ...one, members: computed.members });
      else this.file.imports.push(one);
    }
    if (MAY_CALL.test(code)) {
      for (const call of code.matchAll(CALL)) {
        this.call(
          statement,
          code.slice(0, call.index).includes('lambda')
            ? { ...around, flow: new Flow(around.flow).add('in-function') }
            : around,
          call,
          at,
        );
      }
    }
    const assigned = /^(\w+)\s*=(?!=)\s*/.exec(code);
    if (!assigned) return;
    const value = code.slice(assigned[0].length);
    if (/^[[("]/.test(value)) this.lists.set(assigned[1]!, [statement, value]);
    else this.lists.delete(assigned[1]!);
  }

  private import({ code, line }: Statement, around: Surroundings): void {
    const [, dots, from, list] = IMPORT.exec(code) ?? [];
    for (const item of list?.split(',').slice(0, MAX_NAMES) ?? []) {
      const [imported = '', , alias] = item.trim().split(/\s+/);
      if (imported === '') continue;
      const name = detached([from, imported === '*' ? '' : imported].filter(Boolean).join('.'));
      if (!dots && (from || alias)) this.aliases.set(alias ?? imported, name);
      const one = { name, level: dots?.length ?? 0, line, around };
      this.file.imports.push(one);
      if (!around.isDead) this.mentions.bind(alias ?? imported, one);
    }
  }

  private call(statement: Statement, around: Surroundings, call: RegExpExecArray, at: number): void {
    const [first, ...rest] = `${call[1]}${call[2]}`.split('.');
    const path = [this.aliases.get(first!) ?? first!, ...rest].join('.');
    const name = path.slice(path.lastIndexOf('.') + 1);
    if (!isCommandFunction(path.slice(0, -name.length - 1), name)) return;
    const { code, line } = statement;
    const items = itemsAt(code, call.index + call[0].length);
    if (name !== 'which' && name !== 'find_executable') {
      return void this.file.calls.push({
        command: commandOf(statement, name, items, this.lists),
        line,
        around,
      });
    }
    const program = textOf(statement, items[0] ?? '');
    const variable = /^(\w+)\s*=/.exec(code)?.[1];
    const test = variable ? at + 1 : at;
    const subject = variable ?? '[\\w.]+\\("\\d+"\\)';
    const isMissing = new RegExp(`^if\\s+(?:not\\s+${subject}|${subject}\\s*(?:is|==)\\s*None)\\s*:$`).test(
      this.statements[test]?.code ?? '',
    );
    if (program) {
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
  const reader = new Reader(statements, isScript);
  surroundingsOf(statements, file.path).forEach((around, at) => reader.read(statements[at]!, around, at));
  return reader.file;
}
