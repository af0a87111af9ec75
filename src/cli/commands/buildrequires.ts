import { defineCommand } from '../command.js';
import { choice, count, flag, group, list, text } from '../option-types.js';
import { ANALYSIS, INDEXES, MACROS, METHODS, SPEC } from '../options.js';

const { distro, exclude, unresolved, 'rich-deps': richDeps, jobs, timeout } = ANALYSIS;

const OPTIONS = {
  ...group('Build:', {
    missing: flag("Only what the spec's BuildRequires do not bring; the status is 1 if there is any"),
    sources: text('The unpacked sources: follow the scripts there that the sections run'),
    base: list(
      'The packages and commands that every build root has; "default" is the standard list; repeatable',
    ),
    format: choice('Output format; plain suits %generate_buildrequires', ['text', 'plain', 'json', 'deb']),
  }),
  with: SPEC.with,
  without: SPEC.without,
  ...MACROS,
  ...INDEXES,
  ...METHODS,
  distro,
  exclude,
  unresolved,
  'rich-deps': richDeps,
  verbose: count('Show the lines that need each; -vv also each resolution', { alias: 'v' }),
  jobs,
  timeout,
};

export const buildrequires = defineCommand({
  name: 'buildrequires',
  operands: 'SPEC',
  summary: "Print a BuildRequires line for what a spec's sections run",
  options: OPTIONS,
  examples: [
    ['$0 buildrequires demo.spec -v', 'With the lines that need each'],
    ['$0 buildrequires demo.spec --missing --index dnf', 'What the spec forgot'],
    ['$0 buildrequires demo.spec --sources demo-1.0', 'Also what ./autogen.sh runs'],
  ],
  run: async ([spec], args) => (await import('../run-buildrequires.js')).runBuildRequires(spec!, args),
});
