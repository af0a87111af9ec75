/** What a PHP file includes and runs, and which extensions it calls. */
import type { InputFile } from '../../method.js';
import { folderOf } from '../../model/paths.js';
import { HOLE } from '../../model/text.js';
import { Reading, type Seen } from '../flow/reading.js';
import { MAY_NAME_EXTENSION, driverOf, extensionOf } from './extensions.js';
import { type PhpNode, grammarOf, nameOf, parsePhp } from './parser.js';

const MAY_MATTER =
  /\b(?:require|include)|(?:exec|system|passthru|popen|proc_open|extension_loaded)\s*\(|[=(]\s*`/i;
const BY_NAME = /\$\w+\s*\(|\bcall_user_func|\beval\s*\(|\b(?:require|include)/;
const RUNS = /^(?:exec|system|passthru|shell_exec|popen|proc_open)$/;
const PROBE = /\b(function_exists|class_exists|extension_loaded)\s*\(\s*["']\\*(\w+)/gi;

/** The extensions that a test asks for. */
export function probedBy(test: string): string[] {
  return Array.from(test.matchAll(PROBE), ([, probe, name]) =>
    /^e/i.test(probe!) ? name!.toLowerCase() : extensionOf(/^f/i.test(probe!) ? 'function' : 'class', name!),
  ).filter((name) => name !== undefined);
}

export class PhpFile extends Reading {
  readonly includes: (Seen & { path: string; isRequired: boolean })[] = [];
  readonly uses: (Seen & { extension: string; name: string })[] = [];
  /** `isFatal` if the program ends without the extension. */
  readonly probes: (Seen & { extension: string; isFatal: boolean })[] = [];
  /** Its functions and classes that are named like an extension's, in small letters. */
  readonly defined: string[] = [];
  private isInNamespace = false;
  private readonly imported = new Map<string, string>();

  constructor(file: InputFile) {
    super(file);
    const text = this.text();
    if (!(MAY_MATTER.test(text) || MAY_NAME_EXTENSION.test(text))) return;
    // What `php -r` is given has no opening tag.
    const source = file.runBy && !text.includes('<?') ? `<?php ${text}` : text;
    const [program, grammar] = [parsePhp(source), grammarOf(source)];
    const [fault] = program.errors;
    if (fault) {
      this.problem ??= {
        line: fault.line,
        message: fault.message.replace(/^Parse Error : | on line \d+$/g, ''),
      };
    }
    this.walk<PhpNode>(program, grammar, source, BY_NAME, (node, place) => {
      const seen = { line: node.loc?.start.line, place };
      if (node.kind !== 'call' || !/_(?:exists|loaded)$/i.test(nameOf(node.what))) {
        return this.see(node, seen);
      }
      for (const extension of probedBy(grammar.text(node))) {
        this.probes.push({ ...seen, extension, isFatal: !!place.isVital });
      }
    });
  }

  private see(node: PhpNode, seen: Seen): void {
    switch (node.kind) {
      case 'namespace':
        this.isInNamespace = /\w/.test(nameOf(node));
        return this.imported.clear();
      case 'useitem':
        return void this.imported.set(
          (nameOf(node.alias) || nameOf(node).replace(/.*\\/, '')).toLowerCase(),
          nameOf(node),
        );
      case 'include':
        return void this.includes.push({
          ...seen,
          path: this.stringOf(node.target),
          isRequired: node.require!,
        });
      case 'encapsed':
        return node.type === 'shell' ? this.run([this.stringOf(node)], seen) : undefined;
      case 'function':
      case 'class':
        if (extensionOf(node.kind, nameOf(node)) && (node.kind === 'function' || !this.isInNamespace)) {
          this.defined.push(nameOf(node).toLowerCase());
        }
        return this.useClass(node.extends, seen);
      case 'new': {
        const extension = /^\\?PDO$/i.test(nameOf(node.what)) && driverOf(this.stringOf(node.arguments?.[0]));
        if (extension) this.uses.push({ ...seen, extension, name: 'PDO' });
        return this.useClass(node.what, seen);
      }
      case 'staticlookup':
        return this.useClass(node.what, seen);
      case 'call':
        return this.call(node, seen);
    }
  }

  /** In a namespace, a class of PHP's own needs a backslash or a `use`. */
  private useClass(node: PhpNode | null | undefined, seen: Seen): void {
    if (node?.kind !== 'name') return;
    const given = nameOf(node);
    const name =
      node.resolution === 'fqn'
        ? given
        : (this.imported.get(given.toLowerCase()) ?? (this.isInNamespace ? '' : given));
    this.use('class', name, seen);
  }

  private use(kind: 'function' | 'class', given: string, seen: Seen): void {
    const name = given.replace(/^\\/, '');
    const extension = extensionOf(kind, name);
    if (extension) this.uses.push({ ...seen, extension, name });
  }

  private call({ what, arguments: args = [] }: PhpNode, seen: Seen): void {
    const isOwnMethod =
      /lookup$/.test(what!.kind) && (nameOf(what!.what) === 'this' || what!.what?.kind === 'selfreference');
    if (what!.kind !== 'name' && !isOwnMethod) return;
    const name = nameOf(isOwnMethod ? what!.offset : what)
      .replace(/^\\/, '')
      .toLowerCase();
    this.calls.push({ name, line: seen.line, place: seen.place });
    if (isOwnMethod) return;
    if (RUNS.test(name)) this.run([this.stringOf(args[0])], seen);
    else this.use('function', name, seen);
  }

  private stringOf(node: PhpNode | undefined, depth = 0): string {
    const inner = (part: PhpNode | undefined): string => (depth > 32 ? HOLE : this.stringOf(part, depth + 1));
    switch (node?.kind) {
      case 'string':
        return node.value as string;
      case 'encapsed':
        return (node.value as PhpNode[]).map(({ expression }) => inner(expression)).join('');
      case 'bin':
        return node.type === '.' ? inner(node.left) + inner(node.right) : HOLE;
      case 'magic':
        return node.value === '__DIR__'
          ? folderOf(this.file.path)
          : node.value === '__FILE__'
            ? this.file.path
            : HOLE;
      case 'call': {
        const path =
          nameOf(node.what) === 'dirname' && node.arguments!.length === 1 ? inner(node.arguments![0]) : HOLE;
        return path.includes(HOLE) ? HOLE : folderOf(path);
      }
      default:
        return HOLE;
    }
  }
}
