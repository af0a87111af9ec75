import { choice, count, flag, group, list, text } from '../option-types.js';
import { defineCommand } from '../command.js';
import { ANALYSIS, FILE_LIST, INDEXES, METHODS, RECORDING } from '../options.js';

const { main, distro, skip, exclude, jobs, timeout } = ANALYSIS;

export const OUTPUT = {
  format: choice('Output format', ['text', 'json', 'sarif', 'markdown']),
  'fail-on': choice('The level from which a problem gives the status 1', ['error', 'warning', 'never']),
  'omit-accepted': flag('Leave out what the baseline accepts, which GitHub would show as open alerts'),
  'source-root': text('Point SARIF to the files in this folder that have the same content'),
};

export const check = defineCommand({
  name: 'check',
  operands: '[PACKAGE|CHANGES|FOLDER...]',
  summary: 'Find the dependencies that a built .deb or .rpm forgot',
  options: {
    ...group('Problems:', {
      ...OUTPUT,
      unused: flag('Also report declared tools, modules and libraries that were not seen in use'),
      baseline: text('Accept the problems that this file lists'),
      'write-baseline': text('Write the errors and warnings to this file, and accept them'),
    }),
    ...INDEXES,
    ...group('Packages:', {
      release: list('NAME=INDEX: a release to check for; repeatable, also with the same name'),
    }),
    ...RECORDING,
    main,
    distro,
    skip,
    exclude,
    'download-symbols': ANALYSIS['download-symbols'],
    methods: METHODS.methods,
    'methods-dir': METHODS['methods-dir'],
    null: FILE_LIST.null,
    verbose: count('List the notes and every use; -vv also each resolution', { alias: 'v' }),
    jobs: { ...jobs, description: 'How many packages are analysed at once' },
    timeout,
  },
  examples: [
    ['$0 check demo.deb --index apt', 'Against all of Debian'],
    ['$0 check RPMS --index dnf', 'Every package in a folder; they may satisfy each other'],
    ['$0 check demo.deb --write-baseline debian/reqprov.baseline', 'Accept what an old package has'],
  ],
  run: async (operands, args) => (await import('../run-check.js')).runCheck(operands, args),
});
