import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/**
 * The parts of src/, each with those that it may import besides `model`. Imports never point back.
 * `rpm` has two halves: the readers that the pipeline uses, and the commands that use the pipeline.
 */
const STAGES = ['system', 'core', 'indexes', 'resolve', 'need', 'policy', 'report'];
const COMMAND = [...STAGES, 'packages', 'pipeline'];
const RPM_READERS = ['rpm/macros', 'rpm/spec', 'rpm/attributes'];
const LAYERS = {
  model: [],
  system: [],
  formats: [],
  languages: ['formats'],
  packages: ['system', 'formats'],
  indexes: ['system', 'formats', 'languages', 'packages'],
  need: ['system', 'formats'],
  core: ['system', 'formats', 'languages', 'need'],
  resolve: ['system', 'formats', 'packages', 'indexes', 'need', 'core'],
  policy: ['indexes', 'need', 'resolve'],
  report: ['languages', 'packages', 'indexes', 'need', 'policy'],
  explain: ['need'],
  ...Object.fromEntries(RPM_READERS.map((part) => [part, ['system', 'core', ...RPM_READERS]])),
  pipeline: [...STAGES, 'formats', 'languages', 'packages', 'rpm/attributes'],
  'rpm/subpackages': [...COMMAND, ...RPM_READERS],
  'rpm/plugin': [...COMMAND, ...RPM_READERS, 'languages', 'rpm/subpackages'],
  'rpm/buildrequires': [...COMMAND, ...RPM_READERS, 'languages', 'rpm/subpackages'],
  scan: [...COMMAND, 'rpm/subpackages'],
  record: [...COMMAND, 'formats', 'languages', 'scan'],
  check: [...COMMAND, 'formats', 'languages', 'explain', 'scan'],
};

/** The stages of src/languages/shell/. Each imports only those before it. */
const SHELL_STAGES = ['syntax', 'knowledge', 'state', 'expansion', 'conditions', 'execution', 'verdicts'];

const forbidImports = (files, regex, message) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: {
      globals: Object.fromEntries(
        ['Buffer', 'URL', 'console', 'performance', 'process', 'setTimeout'].map((name) => [
          name,
          'readonly',
        ]),
      ),
    },
    // Matching control characters is how hostile text is kept out of the output.
    rules: { 'no-control-regex': 'off', 'no-duplicate-imports': 'error', curly: ['error', 'multi-line'] },
  },
  {
    files: ['src/**/*.ts', 'methods/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  Object.entries(LAYERS).map(([layer, allowed]) => {
    const others = [...Object.keys(LAYERS), 'cli'].filter(
      (name) => ![layer, 'model', ...allowed].includes(name),
    );
    const names = others.map((name) => name.replace('rpm/', layer.startsWith('rpm/') ? '' : 'rpm/'));
    return forbidImports(`src/${layer}/**`, `^(\\.\\./)+(${names.join('|')})/`, 'See docs/architecture.md.');
  }),
  SHELL_STAGES.map((stage, at) => {
    const outside = '(\\.\\./)+(model/|formats/|flow/|method\\.js)';
    const earlier = [outside, ...SHELL_STAGES.slice(0, at).map((name) => `${name}/`)];
    return forbidImports(
      `src/languages/shell/${stage}/**`,
      `^\\.\\./(?!${earlier.join('|')})`,
      'See docs/shell-internals.md.',
    );
  }),
  forbidImports(
    'methods/*.ts',
    '^\\.\\./src/(?!formats/|languages/|model/|method\\.js)',
    'Use the method API and the readers.',
  ),
  forbidImports(
    'methods/shell.req.ts',
    '^\\.\\./src/(?!languages/shell/index\\.js|method\\.js)',
    'Use its own reader.',
  ),
);
