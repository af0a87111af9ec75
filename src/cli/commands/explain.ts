import { defineCommand } from '../command.js';
import { printLines } from '../terminal.js';

const load = (): Promise<typeof import('../../explain/explain.js')> => import('../../explain/explain.js');

export const explain = defineCommand({
  name: 'explain',
  operands: '[NAME]',
  summary: 'Say what a rule or a kind of problem means, or list them',
  options: {},
  completions: async () => (await load()).SECTIONS.flatMap(([, topics]) => Object.keys(topics)),
  examples: [['$0 explain too-weak', 'See an example, and what to do']],
  async run([name]) {
    const { explanationOf, listOfTopics } = await load();
    printLines(name === undefined ? listOfTopics() : explanationOf(name));
    return 0;
  },
});
