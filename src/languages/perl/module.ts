/** What a Perl file loads and defines, read from its statements. */
import type { InputFile } from '../../method.js';
import { wordSet } from '../../model/collections.js';
import { type Problem, unclosedHereDocument } from '../../model/errors.js';
import { detached, lineFinder } from '../../model/text.js';
import type { EmbeddedCommand } from '../../model/embedded-command.js';
import type { Flow } from '../flow/flow.js';
import { Blocks, givesUpWithout } from './tree.js';
import { commandOf, itemsOf, pipeOf, textOf } from './commands.js';
import { Lexer, type Token } from './lexer.js';
import { Variables } from './variables.js';

export interface PerlLoad {
  /** A module, a file such as `getopts.pl`, or undefined for a version of perl itself. */
  name?: string;
  version?: string;
  line: number;
  /** Why the file may run without it. */
  optional?: string;
  /** rpm's generator, which goes by lines, sees it too. */
  isStock?: boolean;
}

export interface PerlCommand {
  command: EmbeddedCommand;
  line: number;
  flow: Flow;
  /** A variable or a constant names the program. */
  isInferred: boolean;
}

export interface PerlFile {
  loads: PerlLoad[];
  packages: Map<string, { line: number; version?: string }>;
  /** The modules that the file holds without providing them: hidden from indexers, or packed into it. */
  held: Set<string>;
  commands: PerlCommand[];
  /** The lines that call a sub of the file, or may. */
  calls: Blocks['calls'];
  warnings: Problem[];
}

interface Block {
  /** Why code in it may never run, or may fail without harm. */
  optional: string | undefined;
  package: string;
  /** Of an `eval` that always runs: where it begins, and what it requires first. */
  tried?: { offset: number; loads: PerlLoad[] };
  /** Of the statement that is being read: its `require`s, and what has made the rest of it conditional. */
  requires: PerlLoad[];
  condition: string | undefined;
  first: string | undefined;
}

const MODULE = /^[A-Za-z_]\w*(?:::\w+)*$/;
const VERSION = /^v?(\d[\d_]*(?:\.[\d_]+)*)\.?$/;
/** rpm takes the first statement of a line, and no `require` that is indented. Of a list of parents, it may take only the first. */
const STOCK_LINE =
  /(?<=^[ \t]{0,80})use[ \t]+(?:(?:base|parent)[ \t]+(?:qw[ \t]*[(/][\w: \t]+[)/]|['"][\w:]+)|[\w:.]+)|^require[ \t]+['"]?[\w:./]+/my;
const RUNS = wordSet('system exec open readpipe CORE::system CORE::exec CORE::open CORE::readpipe');
const MODIFIERS = wordSet('if unless while until for foreach');
const SHORT_CIRCUITS = wordSet('and or && || // ? &&= ||= //=');
const ALWAYS_RUN = wordSet('BEGIN INIT CHECK UNITCHECK do');
const COMPOUND = wordSet(
  'if unless elsif else while until for foreach sub package BEGIN INIT CHECK UNITCHECK END continue {',
);
/** `no warnings` only turns a part of perl off, and rpm does not count it. `no indirect` needs a module. */
const COMPILER_SWITCHES = wordSet('bytes feature integer locale overloading re strict utf8 warnings');
export const UNDER = {
  eval: 'it is loaded under eval',
  sub: 'it is loaded inside a sub',
  condition: 'it is loaded under a condition',
};

function versionOf(token: Token | undefined): string | undefined {
  return token?.kind === 'number' || token?.kind === 'string' ? VERSION.exec(token.text)?.[1] : undefined;
}

class Reader {
  readonly file: PerlFile = {
    loads: [],
    packages: new Map(),
    held: new Set(),
    commands: [],
    calls: [],
    warnings: [],
  };
  private readonly blocks: Blocks;
  private readonly lexer: Lexer;
  private readonly variables = new Variables();
  private readonly peeker = (position: number): Token | undefined => this.peek(position);
  private readonly ahead: Token[] = [];
  private readonly outer: Block[] = [];
  private block: Block = {
    optional: undefined,
    package: 'main',
    requires: [],
    condition: undefined,
    first: undefined,
  };
  private previous: Token | undefined;
  private packageOfNextBlock: string | undefined;
  private lineAt: ((offset: number) => number) | undefined;

  constructor(
    private readonly text: string,
    path: string,
  ) {
    this.blocks = new Blocks(text, path, this.file.calls, (token) => this.lineOf(token));
    this.lexer = new Lexer(text);
  }

  read(): void {
    for (
      let token;
      (token = this.ahead.length > 0 ? this.ahead.shift() : this.lexer.next());
      this.previous = token
    ) {
      const { kind, text } = token;
      const startsStatement = this.block.first === undefined;
      this.block.first ??= kind === 'word' || kind === 'operator' ? text : '';
      this.blocks.see(token, this.previous, startsStatement);
      if (this.blocks.mayRun) this.variables.see(token, this.previous, this.peeker);
      if (kind === 'variable' && text.endsWith('VERSION')) this.version(token);
      else if (kind === 'string' && text.endsWith('.pm')) this.hold(token);
      else if (kind === 'command') this.run(token, () => commandOf([textOf(token, this.variables.valueOf)]));
      if (kind !== 'word' && kind !== 'operator') continue;
      if (text === ';') this.endStatement();
      else if (text === '{') this.open(startsStatement);
      else if (text === '}') this.close(token);
      else if (SHORT_CIRCUITS.has(text)) this.block.condition ??= UNDER.condition;
      else if (kind === 'operator') continue;
      else if (text === 'require' || text === 'CORE::require') this.require(token);
      else if ((text === 'use' || text === 'no') && startsStatement) this.use(token);
      else if (text === 'package' && startsStatement) this.package(token);
      else if (RUNS.has(text)) this.call(token);
      else if (text === 'sub' || text === 'eval') this.block.condition ??= UNDER[text];
      else if (MODIFIERS.has(text) && !startsStatement) {
        for (const load of this.block.requires) load.optional ??= UNDER.condition;
      }
    }
    const { unclosed } = this.lexer;
    if (unclosed) {
      this.file.warnings.push({
        line: this.lineOf(unclosed),
        message: unclosedHereDocument(unclosed.delimiter),
      });
    }
  }

  private peek(position = 0): Token | undefined {
    while (this.ahead.length <= position) {
      const token = this.lexer.next();
      if (!token) break;
      this.ahead.push(token);
    }
    return this.ahead[position];
  }

  private isAhead(position: number, ...operators: string[]): boolean {
    const token = this.peek(position);
    return token?.kind === 'operator' && operators.includes(token.text);
  }

  private lineOf({ offset }: Pick<Token, 'offset'>): number {
    return (this.lineAt ??= lineFinder(this.text))(offset);
  }

  private endStatement(): void {
    const { block } = this;
    // `do { require X } if ...` is decided only after the block has ended.
    if (block.requires.length > 0 && this.outer.length < 32) {
      this.outer.at(-1)?.requires.push(...block.requires.splice(0, 1000));
    }
    block.requires.length = 0;
    block.condition = block.first = undefined;
  }

  private open(isBare: boolean): void {
    const { optional, condition, first = '' } = this.block;
    const alwaysRuns =
      isBare ||
      ALWAYS_RUN.has(this.previous?.text ?? '') ||
      first === 'package' ||
      (this.previous?.text === ':' && !condition);
    this.outer.push(this.block);
    this.block = {
      optional: optional ?? condition ?? (alwaysRuns ? undefined : UNDER.condition),
      package: this.packageOfNextBlock ?? this.block.package,
      requires: [],
      condition: undefined,
      first: undefined,
    };
    if (this.previous?.text === 'eval' && !optional && condition === UNDER.eval) {
      this.block.tried = { offset: this.previous.offset, loads: [] };
    }
    this.packageOfNextBlock = undefined;
  }

  private close({ offset }: Token): void {
    const { tried } = this.block;
    this.endStatement();
    this.block = this.outer.pop() ?? this.block;
    if (tried && givesUpWithout(this.text, tried.offset, offset)) {
      for (const load of tried.loads) load.optional = undefined;
    }
    // A compound statement needs no semicolon. Nor does a missed one hide a `use`, which nothing else looks like.
    const next = this.peek();
    if (
      COMPOUND.has(this.block.first ?? '') ||
      (next?.kind === 'word' && /^(?:use|no|package|sub)$/.test(next.text))
    ) {
      this.endStatement();
    }
  }

  private add(token: Token, load: Omit<PerlLoad, 'line'>): PerlLoad {
    const { name, version, optional } = load;
    STOCK_LINE.lastIndex = token.offset;
    const isStock = STOCK_LINE.exec(this.text)?.[0].includes(name?.replace(/.*:/, '') ?? '');
    const added = { name: name && detached(name), version, optional, isStock, line: this.lineOf(token) };
    this.file.loads.push(added);
    return added;
  }

  /** The strings up to the end of the statement, or to the first thing that is computed. */
  private listAhead(from: number): string[] {
    const strings: string[] = [];
    for (
      let at = from, token;
      at < 1000 && (token = this.peek(at)) && !this.isAhead(at, ';', '{', '}');
      at++
    ) {
      const isPart = this.isAhead(at + 1, '.') || (at > 0 && this.isAhead(at - 1, '.'));
      if (token.kind === 'words') strings.push(...token.text.split(/\s+/).slice(0, 1000));
      else if (
        (token.kind === 'string' || token.kind === 'word') &&
        !isPart &&
        !this.isAhead(at + 1, '(', '->')
      ) {
        strings.push(token.text);
      }
    }
    return strings;
  }

  /** `$fatpacked{"A/B.pm"} = ...` and `$INC{"A/B.pm"} = ...` */
  private hold({ text }: Token): void {
    if (this.previous?.text === '{' && this.isAhead(0, '}') && this.isAhead(1, '=', '||=', '//=')) {
      this.file.held.add(text.slice(0, -3).replaceAll('/', '::'));
    }
  }

  private call(token: Token): void {
    if (this.previous?.text === 'sub') return;
    this.run(token, () =>
      (token.text.endsWith('open') ? pipeOf : commandOf)(itemsOf(this.peeker, this.variables.valueOf)),
    );
  }

  private run(token: Token, read: () => EmbeddedCommand | undefined): void {
    this.variables.wasRead = false;
    const command = read();
    if (command) {
      this.file.commands.push({
        command,
        line: this.lineOf(token),
        flow: this.blocks.flow,
        isInferred: this.variables.wasRead,
      });
    }
  }

  private use(token: Token): void {
    const subject = this.peek();
    if (subject?.kind === 'number' && token.text === 'use') this.add(token, { version: versionOf(subject) });
    if (subject?.kind !== 'word' || !MODULE.test(subject.text)) return;
    const name = subject.text;
    if (token.text === 'no' && COMPILER_SWITCHES.has(name)) return;
    const version =
      this.peek(1)?.kind === 'number' && !this.isAhead(2, '=>') && name !== 'if'
        ? versionOf(this.peek(1))
        : undefined;
    this.add(token, { name, version });
    if (name === 'parent' || name === 'base') {
      const parents = this.listAhead(1);
      if (parents.some((word) => word === '-norequire' || word === 'norequire')) return;
      for (const parent of parents) {
        if (MODULE.test(parent) && parent !== '__PACKAGE__') this.add(token, { name: parent });
      }
    } else if (name === 'if') this.useIf(token);
  }

  /** `use if CONDITION, MODULE => ARGUMENTS` */
  private useIf(token: Token): void {
    for (let at = 1, depth = 0; at < 200 && this.peek(at) && !this.isAhead(at, ';'); at++) {
      depth += this.isAhead(at, '(', '[', '{') ? 1 : this.isAhead(at, ')', ']', '}') ? -1 : 0;
      if (depth > 0 || !this.isAhead(at, ',', '=>')) continue;
      const [name = ''] = this.peek(at + 1)?.kind === 'variable' ? [] : this.listAhead(at + 1);
      if (MODULE.test(name)) this.add(token, { name, optional: UNDER.condition });
      return;
    }
  }

  private require(token: Token): void {
    const at = this.isAhead(0, '(') ? 1 : 0;
    const subject = this.peek(at);
    if (!subject || this.previous?.text === 'sub' || this.isAhead(at + 1, '.', '(', '->')) return;
    const { kind, text } = subject;
    let optional = this.block.optional ?? this.block.condition;
    let name: string | undefined;
    if (
      (kind === 'word' || (kind === 'string' && this.text[subject.offset] === text[0])) &&
      MODULE.test(text)
    ) {
      name = text;
    } else if (kind === 'string' && /^\w+(?:\/\w+)*\.pm$/.test(text)) {
      name = text.slice(0, -3).replaceAll('/', '::');
    } else if (kind === 'string' && /^\w[\w/-]*\.p[lh]$/.test(text)) {
      name = text.replaceAll('/', '::');
      optional ??= 'it is a file, which no package provides unless its packager says so';
    } else if (kind !== 'number') return;
    const load = this.add(token, { name, version: name ? undefined : versionOf(subject), optional });
    this.block.requires.push(load);
    if (!this.block.condition && !/\.p[lh]$/.test(text)) this.block.tried?.loads.push(load);
  }

  private package(token: Token): void {
    const subject = this.peek();
    if (subject?.kind !== 'word' || !MODULE.test(subject.text)) return;
    const [name, version] = [detached(subject.text), versionOf(this.peek(1))];
    if (this.isAhead(version ? 2 : 1, '{')) this.packageOfNextBlock = name;
    else this.block.package = name;
    // A line break after `package` is the convention for keeping it from indexers. main and DB are everyone's.
    if (this.text.slice(token.offset, subject.offset).includes('\n') || name === 'main' || name === 'DB') {
      this.file.held.add(name);
      return;
    }
    const known = this.file.packages.get(name);
    this.file.packages.set(name, {
      line: known?.line ?? this.lineOf(token),
      version: version ?? known?.version,
    });
  }

  /** `our $VERSION = '1.0'` and its usual variants. A version that is computed is left out. */
  private version({ text }: Token): void {
    const match = /^\$(?:([\w:]+)::)?VERSION$/.exec(text);
    const owner = match && this.file.packages.get(match[1] ?? this.block.package);
    let at = this.isAhead(0, ')') ? 1 : 0;
    if (
      !owner ||
      this.previous?.text === 'my' ||
      this.previous?.text === 'local' ||
      this.block.optional === UNDER.sub ||
      !this.isAhead(at++, '=')
    ) {
      return;
    }
    while (at < 20 && this.peek(at)?.kind === 'variable' && this.isAhead(at + 1, '=')) at += 2;
    while (
      at < 20 &&
      /^(?:version|version::qv|qv|->|new|declare|parse|eval|\()$/.test(this.peek(at)?.text ?? '')
    ) {
      at++;
    }
    const isWhole =
      this.peek(at + 1) === undefined ||
      this.isAhead(at + 1, ';', ')', '}', ',') ||
      this.peek(at + 1)?.kind === 'word';
    const version = (isWhole ? versionOf(this.peek(at)) : undefined) ?? this.revisionAhead(at);
    if (version) owner.version = version;
  }

  /** The idiom that takes the version from a CVS keyword. */
  private revisionAhead(from: number): string | undefined {
    for (let at = from; at < from + 16 && !this.isAhead(at, ';'); at++) {
      const revision = /^\$?Revision: (\d+(?:\.\d+)+) /.exec(this.peek(at)?.text ?? '')?.[1];
      if (revision) return revision;
    }
    return undefined;
  }
}

export function readPerl(file: InputFile): PerlFile {
  const reader = new Reader(file.textSync(), file.path);
  reader.read();
  return reader.file;
}
