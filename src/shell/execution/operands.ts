/** What a program is given to run: a script, or code. */
import { baseName, tidyPath } from '../../model/paths.js';
import { Expansion } from '../expansion/words.js';
import { type Interpreter, SHELLS, interpreterNamed } from '../knowledge/interpreters.js';
import type { State } from '../state/state.js';
import { type Arguments, UNKNOWN, asScalar, constantOf, isKnown } from '../state/values.js';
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

export function operandsOf(
  executor: Executor,
  name: string,
  { args, node, site }: Call,
  state: State,
): Operand[] | undefined {
  const interpreter = interpreterNamed(baseName(name));
  if (!interpreter) return undefined;
  const { code, script, readsInput } = taskOf(interpreter, args);
  const operands: Operand[] = [];
  const given = script === undefined ? undefined : constantOf(args[script]);
  const path = given && absolutePath(executor, given, state);
  // Without a suffix, the interpreter may add one.
  if (path && isKnown(path) && (/\.\w+$/.test(path) || executor.surroundings.glob(path).length > 0)) {
    operands.push({ kind: 'script', text: tidyPath(path), line: site.line });
  }
  if (interpreter === SHELLS) return operands;
  const add = (text: string, line: number): number =>
    operands.push({ kind: 'code', text: text.replace(/[\uf8f1-\uf8f3]/g, UNKNOWN), line });
  if (code.length > 0) add(code.join(' '), site.line);
  if (readsInput && node.input) {
    add(new Expansion(executor, state).scalar(node.input.word)[0]!.text, node.input.line);
  }
  return operands;
}
