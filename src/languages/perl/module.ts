/** What a Perl file loads and defines, read from its statements. */
import type { InputFile } from '../../method.js';
import { wordSet } from '../../model/collections.js';
import { type Problem, unclosedHereDocument } from '../../model/errors.js';
import { detached, lineFinder } from '../../model/text.js';
import { Reading } from '../flow/reading.js';
import { type FlowState, START, catching, under, walk } from '../flow/walk.js';
import { RUNS, commandAt, isRun, mayGiveCommand } from './commands.js';
import { Lexer, type Token, plainRun, tokensOf } from './lexer.js';
import { calleeOf, withoutIdleSubs } from './subs.js';
import { type PerlNode, grammarOf, treeOf } from './tree.js';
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

const MODULE = /^[A-Za-z_]\w*(?:::\w+)*$/;
const VERSION = /^v?(\d[\d_]*(?:\.[\d_]+)*)\.?$/;
/** rpm takes the first statement of a line, and no `require` that is indented. Of a list of parents, it may take only the first. */
const STOCK_LINE =
  /(?<=^[ \t]{0,80})use[ \t]+(?:(?:base|parent)[ \t]+(?:qw[ \t]*[(/][\w: \t]+[)/]|['"][\w:]+)|[\w:.]+)|^require[ \t]+['"]?[\w:./]+/my;
/** What `read` passes over. These are the words and endings for which it looks. */
const PLAIN = plainRun(['use', 'no', 'require', 'package', 'sub', 'CORE', ...RUNS], ['VERSION', '.pm']);
const BY_NAME =
  /&\{|&\$|->\s*(?:can\b|\$\w)|\bno\s+strict\b|\beval\s*["$]|\b(?:require|do)\s*["'$]|^\s*package\s+(?!main\b)/m;
export const ANY_ERROR = /all/;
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

/** Why the file may run without what a `require` at this place loads. */
function excuseAt(place: FlowState): string | undefined {
  const { flow, guards, isInLoop } = place;
  if (flow.within !== undefined || flow.circumstances.includes('in-function')) return UNDER.sub;
  if (catching(place, ANY_ERROR)) return UNDER.eval;
  return isInLoop || guards.length > 0 || flow.circumstances.length > 0 ? UNDER.condition : undefined;
}

const endsStatement = (token?: Token): boolean =>
  !token || (token.kind === 'operator' && ';{}'.includes(token.text));

class PerlFile extends Reading {
  readonly loads: PerlLoad[] = [];
  readonly packages = new Map<string, { line: number; version?: string }>();
  /** The modules that the file holds without providing them: hidden from indexers, or packed into it. */
  readonly held = new Set<string>();
  readonly warnings: Problem[] = [];
  private readonly source: string;
  private readonly lexer: Lexer;
  private readonly ahead: Token[] = [];
  /** For each open brace: the package, and whether it lies in a sub. */
  private readonly scopes = [{ package: 'main', isSub: false }];
  /** What the next brace opens. */
  private nextPackage: string | undefined;
  private opensSub = false;
  /** What is to be done for the token at an offset, once the walker has found its place. */
  private readonly waiting = new Map<number, (place: FlowState) => void>();
  private mayRun = false;
  private previous: Token | undefined;
  private lineAt: ((offset: number) => number) | undefined;

  constructor(file: InputFile) {
    super(file);
    const source = (this.source = file.textSync());
    this.lexer = new Lexer(source);
    this.read();
    const tokens = this.mayRun ? tokensOf(source) : [];
    const runsAny = this.findCommands(tokens);
    if (this.waiting.size === 0) return;
    // Who calls a sub matters only for commands. Most modules have none, and load what they need at their top.
    const subs = new Set(runsAny ? Array.from(source.matchAll(/\bsub\s+(\w+)/g), ([, name]) => name!) : []);
    const visit = ({ tokens: own = [] }: PerlNode, place: FlowState): void => {
      for (let at = 0; at < own.length; at++) {
        const token = own[at]!;
        if (token.kind === 'operator') continue;
        this.waiting.get(token.offset)?.(place);
        this.waiting.delete(token.offset);
        const name = calleeOf(token);
        const isMethod = own[at - 1]?.text === '->';
        const isCall = isMethod
          ? own[at - 2]?.text === '$self'
          : token.kind !== 'string' && own[at - 1]?.text !== '\\';
        if (isCall && subs.has(name)) {
          this.calls.push({ name: detached(name), line: this.lineOf(token), place });
        }
      }
    };
    const walked = runsAny ? tokens : tokensOf(source, [...this.waiting.keys()].at(-1));
    const tree = treeOf(
      withoutIdleSubs(walked, ({ offset }) => this.waiting.has(offset)),
      source,
    );
    if (runsAny) this.walk(tree, grammarOf(source), source, BY_NAME, visit);
    else walk(tree, grammarOf(source), file.path, visit);
    // What is nested too deep for the tree.
    for (const finish of this.waiting.values()) finish(under(START, 'condition'));
    this.waiting.clear();
  }

  private get scope(): (typeof this.scopes)[number] {
    return this.scopes[this.scopes.length - 1]!;
  }

  private read(): void {
    for (let token; (token = this.ahead.shift() ?? this.lexer.next()); this.previous = token) {
      const { kind, text } = token;
      const { previous, scope } = this;
      if (kind === 'operator') {
        if (text === '{') {
          this.scopes.push({
            package: this.nextPackage ?? scope.package,
            isSub: scope.isSub || this.opensSub,
          });
        } else if (text === '}' && this.scopes.length > 1) this.scopes.pop();
        if (text === '{' || text === ';') {
          this.nextPackage = undefined;
          this.opensSub = false;
        }
        const isClear = this.ahead.length === 0 && !this.opensSub && this.nextPackage === undefined;
        if (isClear && ';,{}'.includes(text)) this.lexer.skip(PLAIN);
      } else if (kind === 'variable' && text.endsWith('VERSION')) this.version(token);
      else if (kind === 'string' && text.endsWith('.pm')) this.hold(token);
      else if (isRun(token, previous)) {
        this.mayRun ||= mayGiveCommand(token, (position) => this.peek(position));
      }
      if (kind !== 'word') continue;
      if (text === 'require' || text === 'CORE::require') this.require(token);
      else if ((text === 'use' || text === 'no') && endsStatement(previous)) this.use(token);
      else if (text === 'package' && endsStatement(previous)) this.package(token);
      else if (text === 'sub') this.opensSub = true;
    }
    const { unclosed } = this.lexer;
    if (unclosed) {
      this.warnings.push({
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
    return (this.lineAt ??= lineFinder(this.source))(offset);
  }

  private add(token: Token, load: Omit<PerlLoad, 'line'>): PerlLoad {
    const { name, version, optional } = load;
    STOCK_LINE.lastIndex = token.offset;
    const isStock = STOCK_LINE.exec(this.source)?.[0].includes(name?.replace(/.*:/, '') ?? '');
    const added = { name: name && detached(name), version, optional, isStock, line: this.lineOf(token) };
    this.loads.push(added);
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
      this.held.add(text.slice(0, -3).replaceAll('/', '::'));
    }
  }

  /** Returns whether there are any. */
  private findCommands(tokens: readonly Token[]): boolean {
    const [variables, { size }] = [new Variables(), this.waiting];
    let at = 0;
    const peek = (position: number): Token | undefined => tokens[at + 1 + position];
    for (let previous; at < tokens.length; previous = tokens[at++]) {
      const token = tokens[at]!;
      variables.see(token, previous, peek);
      if (!isRun(token, previous)) continue;
      variables.wasRead = false;
      const command = commandAt(token, peek, variables.valueOf);
      const seen = command && { command, line: this.lineOf(token), isInferred: variables.wasRead };
      if (seen) this.waiting.set(token.offset, (place) => this.commands.push({ ...seen, place }));
    }
    return this.waiting.size > size;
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
    let optional: string | undefined;
    let name: string | undefined;
    if (
      (kind === 'word' || (kind === 'string' && this.source[subject.offset] === text[0])) &&
      MODULE.test(text)
    ) {
      name = text;
    } else if (kind === 'string' && /^\w+(?:\/\w+)*\.pm$/.test(text)) {
      name = text.slice(0, -3).replaceAll('/', '::');
    } else if (kind === 'string' && /^\w[\w/-]*\.p[lh]$/.test(text)) {
      name = text.replaceAll('/', '::');
      optional = 'it is a file, which no package provides unless its packager says so';
    } else if (kind !== 'number') return;
    const load = this.add(token, { name, version: name ? undefined : versionOf(subject), optional });
    if (this.scope.isSub) load.optional = UNDER.sub;
    else this.waiting.set(token.offset, (place) => (load.optional = excuseAt(place) ?? optional));
  }

  private package(token: Token): void {
    const subject = this.peek();
    if (subject?.kind !== 'word' || !MODULE.test(subject.text)) return;
    const [name, version] = [detached(subject.text), versionOf(this.peek(1))];
    if (this.isAhead(version ? 2 : 1, '{')) this.nextPackage = name;
    else this.scope.package = name;
    // A line break after `package` is the convention for keeping it from indexers. main and DB are everyone's.
    if (this.source.slice(token.offset, subject.offset).includes('\n') || name === 'main' || name === 'DB') {
      this.held.add(name);
      return;
    }
    const known = this.packages.get(name);
    this.packages.set(name, {
      line: known?.line ?? this.lineOf(token),
      version: version ?? known?.version,
    });
  }

  /** `our $VERSION = '1.0'` and its usual variants. A version that is computed is left out. */
  private version({ text }: Token): void {
    const match = /^\$(?:([\w:]+)::)?VERSION$/.exec(text);
    const owner = match && this.packages.get(match[1] ?? this.scope.package);
    let at = this.isAhead(0, ')') ? 1 : 0;
    if (
      !owner ||
      this.previous?.text === 'my' ||
      this.previous?.text === 'local' ||
      this.scope.isSub ||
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

export const readPerl = (file: InputFile): PerlFile => new PerlFile(file);
