/** What a JavaScript file loads and runs, under Node.js or GJS. */
import { isBuiltin } from 'node:module';
import type { CallExpression, VariableDeclarator } from 'acorn';
import type { InputFile } from '../../method.js';
import { asLimit } from '../../model/errors.js';
import { folderOf } from '../../model/paths.js';
import { HOLE, detached, lineFinder } from '../../model/text.js';
import { Reading, type Seen } from '../flow/reading.js';
import { type Grammar, type FlowState } from '../flow/walk.js';
import { readBundle } from './bundle.js';
import { type JsNode, grammarOf, parseJavaScript } from './parser.js';
import { RECENT_MODULES } from './runtimes.js';

const SPECIFIER = /(?:require\s*\(|\bimport\s*\(?|\bfrom)\s*["'`]([^"'`\s]+)["'`]/g;
const MAY_MATTER = /child_process|\bimports\.gi\b|require\s*\(\s*(?:path\.|__dirname)/;
/** The modules that run programs, by their name or as they are required. */
const CHILD_PROCESS = /^(?:require\(["'])?(?:(?:node:)?child_process|execa)(?:["']\))?$/;
const BY_NAME = /\bexport\b|\beval\(/;
const RUNS = /^(?:exec|execFile|spawn|execa|execaCommand|sync|command)(?:Sync)?$/;
/** From this size on, a file is taken for a bundle. */
const BUNDLE_SIZE = 512 << 10;

const isEverywhere = (name: string): boolean => isBuiltin(name) && !RECENT_MODULES.has(name);

export class JavaScriptFile extends Reading {
  readonly loads: (Seen & { name: string; isImport: boolean })[] = [];
  /** What GJS takes from `imports.gi`, and the versions that are set there. */
  readonly namespaces: (Seen & { name: string; version?: string })[] = [];
  /** What each name stands for: a string, `child_process`, or one of its functions. */
  private readonly constants = new Map<string, string>();
  private readonly bound = new Map<string, string>();
  private grammar!: Grammar<JsNode>;

  constructor(file: InputFile) {
    super(file);
    const text = file.textSync();
    const isBundle = text.length > BUNDLE_SIZE;
    const loadsAny = Array.from(text.matchAll(SPECIFIER), ([, name]) => name!).some(
      (name) => !isEverywhere(name),
    );
    if (!loadsAny && !MAY_MATTER.test(text)) return;
    const lineAt = lineFinder(text);
    const readTokens = (): void =>
      readBundle(text, (name, offset, place) => this.load(name, { line: lineAt(offset), place }, false));
    const runsCommands = /child_process|\bexeca\b/.test(text);
    try {
      if (isBundle) {
        readTokens();
        const message = `larger than the limit of ${BUNDLE_SIZE >> 10} KiB for a parser, so the commands that it runs are not read`;
        if (runsCommands) this.problem = { line: 1, message, circumstances: ['in-function'] };
        return;
      }
      this.grammar = grammarOf(text);
      const tree = parseJavaScript(text);
      this.walk<JsNode>(tree, this.grammar, text, BY_NAME, (node, place) => this.see(node, place, lineAt));
    } catch (error) {
      const { pos = 0, message } = error as SyntaxError & { pos?: number };
      const limit = asLimit(error);
      if (!limit && !(error instanceof SyntaxError)) throw error;
      this.problem = {
        line: lineAt(pos),
        message: limit?.message ?? `syntax error: ${message.replace(/ \(\d+:\d+\)$/, '')}`,
      };
      if (limit) readTokens();
    }
  }

  private see(node: JsNode, place: FlowState, lineAt: (offset: number) => number): void {
    const seen = (): Seen => ({ line: lineAt(node.start), place });
    switch (node.type) {
      case 'ImportDeclaration':
        for (const one of CHILD_PROCESS.test(this.stringOf(node.source)) ? node.specifiers : []) {
          this.bound.set(
            one.local.name,
            one.type === 'ImportSpecifier' ? this.grammar.text(one.imported) : '',
          );
        }
        return this.load(this.stringOf(node.source), seen(), true);
      case 'ExportAllDeclaration':
      case 'ExportNamedDeclaration':
      case 'ImportExpression':
        return this.load(this.stringOf(node.source), seen(), true);
      case 'CallExpression':
        return this.call(node, seen());
      case 'TaggedTemplateExpression':
        return /^(?:\$|execa(?:Sync)?)$/.test(this.processFunction(node.tag) ?? '')
          ? this.run([this.stringOf(node.quasi)], seen())
          : undefined;
      case 'VariableDeclarator':
        return this.declare(node, seen());
      case 'AssignmentExpression': {
        const name = /^imports\.gi\.versions\W+(\w+)\W*$/.exec(this.grammar.text(node.left))?.[1];
        return void (name && this.namespaces.push({ ...seen(), name, version: this.stringOf(node.right) }));
      }
      case 'MemberExpression':
        if (node.object.end - node.object.start === 10 && this.grammar.text(node.object) === 'imports.gi') {
          const name = node.computed ? this.stringOf(node.property) : this.grammar.text(node.property);
          if (name !== 'versions' && name !== HOLE) this.namespaces.push({ ...seen(), name });
        }
    }
  }

  private load(name: string, seen: Seen, isImport: boolean): void {
    if (name !== '' && !name.includes(HOLE) && !isEverywhere(name)) {
      this.loads.push({ ...seen, name: detached(name), isImport });
    }
  }

  private declare({ id, init }: VariableDeclarator, seen: Seen): void {
    if (!init) return;
    const text = this.grammar.text(init);
    const properties =
      id.type === 'ObjectPattern' ? id.properties.filter((one) => one.type === 'Property') : [];
    if (text === 'imports.gi') {
      for (const { key } of properties) this.namespaces.push({ ...seen, name: this.grammar.text(key) });
    }
    const member = this.processFunction(init);
    if (member !== undefined) {
      if (id.type === 'Identifier') this.bound.set(id.name, member);
      for (const { key, value } of properties) {
        this.bound.set(this.grammar.text(value), this.grammar.text(key));
      }
    } else if (id.type === 'Identifier') {
      // A name that is declared twice may mean either.
      this.constants.set(
        id.name,
        this.constants.has(id.name) || seen.place.flow.within !== undefined ? HOLE : this.stringOf(init),
      );
    }
  }

  /** The function of child_process that the node means, or '' for the module itself. */
  private processFunction(node: JsNode): string | undefined {
    if (node.type === 'Identifier') return this.bound.get(node.name);
    if (node.type === 'MemberExpression') {
      return node.object.type !== 'MemberExpression' && this.processFunction(node.object) === ''
        ? this.grammar.text(node.property)
        : undefined;
    }
    if (node.type !== 'CallExpression') return undefined;
    const text = this.grammar.text(node);
    if (/^(?:\w+\.)?promisify\(/.test(text) && node.arguments[0]) {
      return this.processFunction(node.arguments[0]);
    }
    return CHILD_PROCESS.test(text) ? '' : undefined;
  }

  private call({ callee, arguments: args }: CallExpression, seen: Seen): void {
    const name = callee.type === 'Identifier' ? callee.name : undefined;
    if (name && /^_*require$/.test(name)) {
      return this.load(args.length === 1 ? this.stringOf(args[0]) : '', seen, false);
    }
    // Of the two modules, only execa is itself a function.
    const runner = this.processFunction(callee)?.replace(/^$/, 'execa') ?? '';
    if (RUNS.test(runner)) {
      const rest =
        args[1]?.type === 'ArrayExpression' ? args[1].elements.map((one) => this.stringOf(one)) : [];
      const hasShell = args.some(
        (arg) => arg.type === 'ObjectExpression' && /\bshell\s*:\s*true/.test(this.grammar.text(arg)),
      );
      this.run(
        [this.stringOf(args[0]), ...rest],
        seen,
        hasShell || /^(?:exec|execaCommand|command)(?:Sync)?$/.test(runner),
      );
    } else if (name) this.calls.push({ name, line: seen.line, place: seen.place });
  }

  private stringOf(node: JsNode | null | undefined, depth = 0): string {
    const inner = (part: JsNode | undefined): string => (depth > 32 ? HOLE : this.stringOf(part, depth + 1));
    switch (node?.type) {
      case 'Literal':
        return typeof node.value === 'string' ? node.value : HOLE;
      case 'TemplateLiteral':
        return node.quasis
          .map(({ value }, i) => (i > 0 ? inner(node.expressions[i - 1]) : '') + value.cooked)
          .join('');
      case 'BinaryExpression':
        return node.operator === '+' ? inner(node.left) + inner(node.right) : HOLE;
      case 'Identifier':
        return node.name === '__dirname' ? folderOf(this.file.path) : (this.constants.get(node.name) ?? HOLE);
      case 'CallExpression':
        return /^path\.(?:join|resolve)$/.test(this.grammar.text(node.callee))
          ? node.arguments.map(inner).join('/')
          : HOLE;
      default:
        return HOLE;
    }
  }
}
