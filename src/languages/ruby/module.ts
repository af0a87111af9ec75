/** What a Ruby file or a gemspec loads and runs. */
import type { InputFile } from '../../method.js';
import { folderOf, tidyPath } from '../../model/paths.js';
import { HOLE } from '../../model/text.js';
import { Reading, type Seen } from '../flow/reading.js';
import { type Grammar, under } from '../flow/walk.js';
import { type RubyNode, grammarOf, parseRuby, stringOf, typeOf } from './parser.js';

const MAY_MATTER = /require|load|gem|system|spawn|exec|popen|capture|%x|`|_dependency/;
const RUNS =
  /^(?:(?:Kernel\.)?(?:system|exec|spawn)|(?:Process|PTY)\.(?:spawn|exec)|IO\.popen|Open3\.(?:popen|capture)\w+)$/;
const BY_NAME = /send\b|\bmethod(?:\(|_missing)|eval\b|\b(?:load|require_relative)\b/;
const BESIDE = /^(?:__dir__|File\.dirname\(__FILE__\))$/;

export class RubyFile extends Reading {
  /** A name as `require` takes it, or an absolute path. */
  readonly requires: (Seen & { name: string })[] = [];
  /** The gems that it activates, or that a gemspec needs at run time. */
  readonly gems: (Seen & { name: string })[] = [];
  /** The programs of gems that a stub of RubyGems loads. */
  readonly stubs: (Seen & { gem: string; program: string })[] = [];
  editsLoadPath = false;
  private readonly constants = new Map<string, string>();
  private grammar!: Grammar<RubyNode>;

  constructor(file: InputFile) {
    super(file);
    const text = this.text();
    if (!MAY_MATTER.test(text)) return;
    this.editsLoadPath = /\$LOAD_PATH|\$:/.test(text);
    const source = Buffer.from(text);
    const { value, errors } = parseRuby(source);
    if (errors[0]) {
      // Prism is Ruby's own parser, so the fault is real. It reads on after one.
      const [line, message] = [errors[0].location.startLine(), `syntax error: ${errors[0].message}`];
      this.problem ??= { line, message, circumstances: ['condition'] };
    }
    this.grammar = grammarOf(source);
    this.walk(value, this.grammar, text, BY_NAME, (node, place) => {
      const type = typeOf(node);
      if (type === 'CallNode') this.call(node, { line: node.location.startLine(), place });
      else if (type.endsWith('XStringNode')) {
        this.run([this.stringOf(node)], { line: node.location.startLine(), place });
      } else if (type === 'ConstantWriteNode') this.constants.set(node.name!, this.stringOf(node.value));
    });
  }

  /** It also follows the usual ways to name a file beside this one. */
  private stringOf(node: RubyNode | undefined): string {
    const text = node && typeOf(node) !== 'StringNode' ? this.grammar.text(node) : '';
    const folder = folderOf(this.file.path);
    if (BESIDE.test(text)) return folder;
    if (text === '__FILE__') return this.file.path;
    if (/^File\.(?:join|expand_path)\b/.test(text) && /^(?:join|expand_path)$/.test(node!.name ?? '')) {
      const parts = (node!.arguments_?.arguments_ ?? []).map((part) => this.stringOf(part));
      return (node!.name === 'join' ? parts : parts.reverse()).join('/');
    }
    const plain = stringOf(node, this.constants);
    return /^(?:"#\{)?(?:__dir__|File\.dirname\(__FILE__\))/.test(text) && node!.name === '+'
      ? folder + this.stringOf(node!.arguments_?.arguments_[0])
      : /^"#\{(?:__dir__|File\.dirname\(__FILE__\))\}/.test(text)
        ? plain.replace(HOLE, folder)
        : plain;
  }

  private call(node: RubyNode, seen: Seen): void {
    const { receiver, name = '' } = node;
    const args = node.arguments_?.arguments_ ?? [];
    const owner =
      receiver && /^Constant/.test(typeOf(receiver))
        ? `${receiver.name}.`
        : receiver && typeOf(receiver) !== 'SelfNode'
          ? '.'
          : '';
    const called = (owner + name).replace(/^Kernel\./, '');
    const first = (): string => this.stringOf(args[0]);
    if (called === 'require' || called === 'load') this.require(first(), seen);
    else if (called === 'require_relative') {
      this.require(first().replace(/^(?!\/)/, `${folderOf(this.file.path)}/`), seen);
    } else if (called === 'autoload') {
      this.require(this.stringOf(args[1]), {
        ...seen,
        place: under(seen.place, 'in-function'),
      });
    } else if (/^Gem\.(?:activate_)?bin_path$/.test(called)) {
      this.stubs.push({ ...seen, gem: first(), program: this.stringOf(args[1]) });
    } else if (called === 'gem' || /^\.add_(?:runtime_)?dependency$/.test(called)) {
      this.gems.push({ ...seen, name: first() });
    } else if (RUNS.test(called)) {
      const given = args.filter((arg) => !typeOf(arg).endsWith('HashNode'));
      const list = called === 'IO.popen' ? given[0]?.elements : undefined;
      const words = (list ?? (called === 'IO.popen' ? given.slice(0, 1) : given)).map((arg) =>
        this.stringOf(arg),
      );
      this.run(words, seen, !list && words.length === 1);
    } else if (owner === '') this.calls.push({ name, line: seen.line, place: seen.place });
  }

  private require(name: string, seen: Seen): void {
    if (name !== '' && !name.startsWith(HOLE)) {
      this.requires.push({ ...seen, name: name.startsWith('/') ? tidyPath(name) : name });
    }
  }
}
