import type { InputFile } from '../../../method.js';
import { LimitError } from '../../../model/errors.js';
import { LIMITS } from '../../../model/limits.js';
import { decodeText, endOfLine } from '../../../model/text.js';
import { CommandParser } from './command-parser.js';
import type { Script } from './tree.js';
import { asBash } from './zsh.js';

const HEAD_SIZE = 512 * 1024;

/** A syntax error is noted in the script. Only a limit gives an InputError. */
export function parseScript(text: string, path: string, firstLine = 1): Script {
  const hasDirectives = /reqprov/i.test(text);
  const script: Script = {
    path,
    firstLine: text.slice(0, endOfLine(text, 0)),
    statements: [],
    functions: new Map(),
    callees: new Set(),
    namedPaths: [...new Set(text.match(/\/(?:usr\/(?:lib\w*|share)|opt)\/[\w./+-]+/g))],
    size: 0,
    ends: false,
    syntaxError: undefined,
    zshUpTo: undefined,
    comments: hasDirectives ? [] : undefined,
    warnings: [],
  };
  const parsing = { script, words: new Map(), hasDirectives, depth: 0, function: undefined, isLate: false };
  new CommandParser(parsing, text, firstLine).script();
  return script;
}

/** An installer may be gigabytes of payload after a page of script, so the beginning of a large file is tried first. */
export function readScript(file: InputFile, isZsh: boolean): Script {
  if (file.size > HEAD_SIZE && !isZsh) {
    const head = Buffer.from(file.readSync(0, HEAD_SIZE));
    const lines = head.subarray(0, head.lastIndexOf('\n') + 1);
    const script = /\b(?:exit|exec)\b/.test(lines.toString('latin1'))
      ? parseScript(decodeText(lines), file.path)
      : undefined;
    if (script?.ends && !script.syntaxError) return script;
  }
  if (file.size > LIMITS.scriptSize) {
    throw new LimitError(
      `larger than the limit of ${LIMITS.scriptSize >> 20} MiB for shell code; leave it out with --skip`,
    );
  }
  if (!isZsh) return parseScript(file.textSync(), file.path);
  const script = parseScript(asBash(file.textSync()), file.path);
  script.zshUpTo = script.syntaxError?.line ?? Infinity;
  script.syntaxError = undefined;
  script.warnings = [];
  return script;
}
