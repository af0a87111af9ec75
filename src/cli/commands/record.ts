import { UsageError } from '../../model/errors.js';
import { defineCommand } from '../command.js';
import { flag, list, number, text } from '../option-types.js';
import { say, showStep } from '../terminal.js';

export const record = defineCommand({
  name: 'record',
  operands: 'BUILDROOT|PACKAGE COMMAND...',
  summary: "Run a package's tests, and write down what its programs use",
  options: {
    output: text('The recording to write or add to', { alias: 'o' }),
    prove: flag('Run the command again with each thing hidden, to see which are needed'),
    timeout: number('Seconds after which a run is ended', {
      defaultDescription: 'for a proof, 60 more than ten times the first run',
    }),
    index: list('dpkg, rpm or a contents file, for the packages of this machine; repeatable', {
      defaultDescription: 'auto',
    }),
  },
  examples: [
    ['$0 record root -o demo.recording --prove -- make check', 'What do the tests need?'],
    ['$0 record demo.deb -o demo.recording -- demo --help', 'A package that is installed'],
  ],
  async run([root, ...command], { output, prove = false, timeout, index }) {
    if (!output) throw new UsageError('record needs -o FILE, for the recording');
    const warn = (message: string): void => say(`reqprov: warning: ${message}`);
    const options = { output, proves: prove, timeout, indexes: index, warn, progress: showStep };
    await (await import('../../record/record.js')).record(root!, command, options);
    return 0;
  },
});
