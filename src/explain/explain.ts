import { UsageError } from '../model/errors.js';
import { RULES } from '../need/rules.js';
import { ALLOWANCE_TOPICS, KIND_TOPICS } from './problems.js';
import { RULE_TOPICS } from './rules.js';
import type { Topic } from './topic.js';

export const SECTIONS: [title: string, topics: Record<string, Topic>][] = [
  ['Kinds of problem', KIND_TOPICS],
  ['Rules that weigh a use, from the strongest', RULE_TOPICS],
  ['Rules that take a level off a problem', ALLOWANCE_TOPICS],
];

const indented = (text: string): string[] => text.split('\n').map((line) => `    ${line}`.trimEnd());

/** Such as `core, error`. Empty for what is no rule, or has any need. */
export function gradeOf(name: string): string {
  const [rule, other] = RULES.filter((one) => one.name === name);
  return rule && !other ? `${rule.need}, ${rule.level}` : '';
}

export function listOfTopics(): string[] {
  return SECTIONS.flatMap(([title, topics], at) => [
    ...(at > 0 ? [''] : []),
    `${title}:`,
    ...Object.entries(topics).map(([name, { meaning }]) => `  ${name.padEnd(19)} ${meaning}`),
  ]);
}

export function explanationOf(name: string): string[] {
  const found = SECTIONS.find(([, topics]) => Object.hasOwn(topics, name))?.[1][name];
  if (!found) {
    throw new UsageError(`there is no rule or kind of problem '${name}'; 'reqprov explain' lists them`);
  }
  const { meaning, example, advice } = found;
  const grade = gradeOf(name);
  return [
    `${name}: ${meaning}`,
    ...(grade ? [`Its need, and its level when it is missing: ${grade}.`] : []),
    '',
    'Example, a package named demo:',
    '',
    ...indented(example.startsWith('---') ? example : `--- /usr/bin/demo\n${example}`),
    '',
    `What to do: ${advice}`,
  ];
}
