/** What a program is given to run: a script or code, or to read. */
import { baseName, tidyPath } from '../../../model/paths.js';
import { Expansion } from '../expansion/words.js';
import { type Interpreter, SHELLS, interpreterNamed } from '../knowledge/interpreters.js';
import { COPIERS, DATA_FILE, DOWNLOADERS, OUTPUT_OPTION, READS_NOTHING } from '../knowledge/data.js';
import { WRAPPERS } from '../knowledge/wrappers.js';
import type { Simple } from '../syntax/tree.js';
import type { State } from '../state/state.js';
import { type Arguments, UNKNOWN, type Values, asScalar, constantOf, isKnown } from '../state/values.js';
import type { Executor } from './executor.js';
import { absolutePath } from './folders.js';
import type { Call } from './frame.js';
import type { Operand } from './uses.js';

interface Task {
  code: string[];
  /** The position of the script among the arguments. */
  script?: number;
  readsInput?: boolean;
}

export function taskOf({ code, valued, inert, module, script }: Interpreter, args: Arguments): Task {
  const texts = args.map((values) => asScalar(values[0]!).text);
  const task: Task = { code: [] };
  if (script) return { ...task, script: texts.findIndex((text) => script.test(text)) + 1 || undefined };
  let hasProgram = false;
  for (let at = 1; at < texts.length; at++) {
    const text = texts[at]!;
    const named = module?.[0].exec(text);
    if (named) {
      const name = named[1] || texts[++at];
      if (name && isKnown(name)) task.code.push(module![1](name));
      if (module![2]) return task;
    } else if (code?.test(text)) {
      task.code.push(texts[++at] ?? '');
      if (module?.[2]) return task;
      hasProgram = true;
    } else if (inert?.test(text)) return { code: [] };
    else if (valued?.test(text)) at++;
    else if (text === '-') break;
    else if (!/^[-+]/.test(text) && text !== '') return hasProgram ? task : { ...task, script: at };
  }
  return { ...task, readsInput: !hasProgram };
}

const ONLY_LOADS =
  /^(?:\s*(?:(?:import|from|use|require)\b[\w\s.,:'"()/-]*|exit[\s(0)]*|[01])?(?:[;\n]|$)){1,8}$/;

/** Whether a command whose arguments would tell nothing else may name a file of data. */
export function mayReadData({ words, source }: Simple, { variables }: State): boolean {
  for (let i = 1; i < words.length; i++) {
    for (const part of words[i]!.parts) {
      const text =
        typeof part === 'string'
          ? part
          : part.kind === 'parameter'
            ? variables.get(part.name)?.[0]?.text
            : undefined;
      if (text?.includes('/usr/')) return true;
    }
  }
  return source?.startsWith('/usr/') ?? false;
}

const isUnderUsr = (values: Values): boolean => values.length === 1 && values[0]!.text.includes('/usr/');

function dataOf(name: string, args: Arguments, line: number, input = ''): Operand[] | undefined {
  if (READS_NOTHING.has(name) || (WRAPPERS.has(name) && !WRAPPERS.get(name)!.isTool)) return undefined;
  if (!DOWNLOADERS.has(name) && !input.includes('/usr/') && !args.some(isUnderUsr)) return undefined;
  const texts = args
    .slice(1, COPIERS.has(name) ? -1 : undefined)
    .map((values) => (values.length === 1 ? values[0]!.text : ''));
  const operands = [...texts, input].flatMap((text, at): Operand | [] => {
    const path = text.includes('/usr/') ? DATA_FILE.exec(text)?.[1] : undefined;
    return path && !OUTPUT_OPTION.test(text) && !OUTPUT_OPTION.test(texts[at - 1] ?? '')
      ? { kind: 'data', text: tidyPath(path), line }
      : [];
  });
  const insecure = DOWNLOADERS.get(name);
  if (
    insecure &&
    texts.some((text) => text.startsWith('https://')) &&
    !texts.some((text) => insecure.test(text))
  ) {
    operands.push({ kind: 'https', text: 'https', line });
  }
  return operands.length > 0 ? operands : undefined;
}

export function operandsOf(
  executor: Executor,
  name: string,
  { args, node, site }: Call,
  state: State,
): Operand[] | undefined {
  const interpreter = interpreterNamed(baseName(name));
  if (!interpreter) return dataOf(baseName(name), args, site.line, node.source);
  const { code, script, readsInput } = taskOf(interpreter, args);
  const operands: Operand[] = [];
  const given = script === undefined ? undefined : constantOf(args[script]);
  const path = given && absolutePath(executor, given, state);
  // Without a suffix, the interpreter may add one.
  if (path && isKnown(path) && (/\.\w+$/.test(path) || executor.surroundings.glob(path).length > 0)) {
    operands.push({ kind: 'script', text: tidyPath(path), line: site.line });
  }
  if (interpreter === SHELLS) return operands;
  const isAsked = executor.frame.isTested || node.discards === 'all';
  const add = (text: string, line: number): number =>
    operands.push({
      kind: isAsked && ONLY_LOADS.test(text) ? 'probe' : 'code',
      text: text.replace(/[\uf8f1-\uf8f3]/g, UNKNOWN),
      line,
    });
  if (interpreter.variables) {
    const settings = interpreter.variables.map(
      (variable) => `${variable}=${asScalar(executor.read(state, variable)[0]!).text}`,
    );
    // Of several values, the longest list of files says most.
    const words = args
      .slice(1)
      .map((values) => values.map((value) => asScalar(value).text).sort((a, b) => b.length - a.length)[0]!);
    add([...settings, ...words].map((word) => word.replaceAll('\n', ' ')).join('\n'), site.line);
  }
  if (code.length > 0) add(code.join(' '), site.line);
  if (readsInput && node.input) {
    add(new Expansion(executor, state).scalar(node.input.word)[0]!.text, node.input.line);
  }
  return operands;
}
