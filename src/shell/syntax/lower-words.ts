import type * as Bash from 'unbash';
import { forEachChild } from 'unbash';
import type { Node, Parameter, Part, Word } from './tree.js';

const NO_OPERANDS: Word[] = [];
const MAX_BRACE_WORDS = 64;

export function literalWord(value: string): Word {
  return { text: value, parts: [value], literal: value, active: false };
}

export const ALL_ARGUMENTS: Word = {
  text: '"$@"',
  parts: [{ kind: 'parameter', name: '@', quoted: true, operands: NO_OPERANDS }],
  active: false,
};

function isActive(part: Part): boolean {
  if (typeof part === 'string') return false;
  if (part.kind !== 'parameter') return part.kind === 'substitution' || part.bodies.length > 0;
  return part.operator?.endsWith('=') === true || part.operands.some((operand) => operand.active);
}

function wordOf(text: string, parts: Part[]): Word {
  const literal = parts.every((part) => typeof part === 'string') ? parts.join('') : undefined;
  return { text, parts, literal, active: literal === undefined && parts.some(isActive) };
}

/** Turns unbash's words into ours. `lowerScript` does the same for the scripts in substitutions. */
export class WordLowering {
  constructor(private readonly lowerScript: (script: Bash.ParsedScript, at: number) => Node) {}

  word(word: Bash.Word): Word {
    const { text } = word;
    if (text.startsWith('~')) return wordOf(text, [{ kind: 'opaque', bodies: this.bodiesIn(word) }]);
    if (text === '${1+"$@"}') return ALL_ARGUMENTS;
    const { parts } = word;
    if (parts) return this.parts(text, parts, false);
    const { value } = word;
    return { text, parts: [value], literal: value, active: false };
  }

  /** Adds the word to a list, as several when it has a plain `{a,b}`. */
  addExpanded(word: Bash.Word, words: Word[]): void {
    const parts = word.text.includes('{') ? (word.parts ?? []) : [];
    const at = parts.findIndex((part) => part.type === 'BraceExpansion');
    const choices = /^\{([\w./+-]*(?:,[\w./+-]*)+)\}$/.exec(parts[at]?.text ?? '')?.[1]?.split(',');
    if (!choices || choices.length > MAX_BRACE_WORDS) return void words.push(this.word(word));
    const [before, after] = [parts.slice(0, at), parts.slice(at + 1)].map(
      (side) => this.parts('', side, false).parts,
    );
    for (const choice of choices) words.push(wordOf(word.text, [...before!, choice, ...after!]));
  }

  parts(text: string, parts: readonly Bash.WordPart[], quoted: boolean): Word {
    const lowered: Part[] = [];
    for (const part of parts) this.addPart(part, quoted, lowered);
    return wordOf(text, lowered);
  }

  /** The scripts of all substitutions below a node. */
  bodiesIn(root: Bash.SyntaxNode | undefined): Node[] {
    const bodies: Node[] = [];
    const pending = root ? [root] : [];
    for (let node = pending.pop(); node; node = pending.pop()) {
      if ('script' in node) bodies.push(...(node.script ? [this.lowerScript(node.script, node.pos)] : []));
      else forEachChild(node, (child) => void pending.push(child));
    }
    return bodies;
  }

  private addPart(part: Bash.WordPart, quoted: boolean, parts: Part[]): void {
    switch (part.type) {
      case 'Literal':
      case 'SingleQuoted':
      case 'AnsiCQuoted':
        return void parts.push(part.value);
      case 'DoubleQuoted':
      case 'LocaleString':
        for (const inner of part.parts) this.addPart(inner, true, parts);
        return;
      case 'SimpleExpansion':
        return void parts.push({
          kind: 'parameter',
          name: part.text.slice(1),
          quoted,
          operands: NO_OPERANDS,
        });
      case 'ParameterExpansion':
        return void parts.push(this.parameter(part, quoted));
      case 'CommandExpansion':
        if (part.script) {
          parts.push({ kind: 'substitution', body: this.lowerScript(part.script, part.pos), quoted });
        }
        return;
      case 'Glob':
        if (!/[$`]/.test(part.text)) return void parts.push(part.text);
        break;
    }
    parts.push({ kind: 'opaque', bodies: this.bodiesIn(part), text: part.text });
  }

  private parameter(part: Bash.ParameterExpansionPart, quoted: boolean): Part {
    const { parameter: name, prefix, index, operation } = part;
    if (prefix === '!' || (index && /\$\(|`/.test(index.text))) {
      return { kind: 'opaque', bodies: this.bodiesIn(part) };
    }
    const parameter: Parameter = {
      kind: 'parameter',
      name,
      quoted,
      index: index?.value,
      operands: NO_OPERANDS,
    };
    if (prefix === '#') parameter.operator = 'length';
    else if (operation?.type === 'Default' || operation?.type === 'Remove') {
      parameter.operator = operation.operator;
      parameter.operands = [this.word(operation.operand)];
    } else if (operation?.type === 'Slice' && /^\d+$/.test(operation.offset.text) && !operation.length) {
      parameter.operator = 'from';
      parameter.operands = [literalWord(operation.offset.text)];
    } else if (operation) return { kind: 'opaque', bodies: this.bodiesIn(operation) };
    return parameter;
  }
}
