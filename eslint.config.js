import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** The folders of src/ that each one may import. Data flows one way, and imports never point back. */
const LAYERS = {
  model: [],
  system: ['model'],
  formats: ['model'],
  shell: ['model', 'formats'],
  runner: ['model', 'system', 'formats', 'shell', 'need'],
  compression: ['model'],
  archives: ['model', 'system', 'formats', 'compression'],
  repositories: ['model', 'system', 'formats', 'compression'],
  relations: ['model'],
  resolve: ['model', 'system', 'formats', 'repositories', 'relations'],
  need: ['model', 'system', 'formats'],
  explain: ['model', 'need'],
  report: ['model', 'relations', 'need'],
  rpm: ['model', 'system', 'runner'],
  pipeline: ['model', 'system', 'runner', 'archives', 'resolve', 'need', 'relations', 'report', 'rpm'],
  check: [
    'model',
    'system',
    'formats',
    'archives',
    'resolve',
    'need',
    'explain',
    'relations',
    'report',
    'pipeline',
  ],
  buildrequires: ['model', 'system', 'runner', 'resolve', 'need', 'relations', 'report', 'rpm', 'pipeline'],
};

/** The stages of src/shell/. Each imports only those before it. */
const STAGES = ['syntax', 'knowledge', 'state', 'expansion', 'conditions', 'execution', 'verdicts'];

const forbidImports = (files, regex, message) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

export default defineConfig(
  { ignores: ['dist'] },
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
      (name) => name !== layer && !allowed.includes(name),
    );
    return forbidImports(`src/${layer}/**`, `^(\\.\\./)+(${others.join('|')})/`, 'See docs/architecture.md.');
  }),
  STAGES.map((stage, at) => {
    const earlier = [
      '\\.\\./model/',
      '\\.\\./formats/',
      '\\.\\./method\\.js',
      ...STAGES.slice(0, at).map((name) => `${name}/`),
    ];
    return forbidImports(
      `src/shell/${stage}/**`,
      `^\\.\\./(?!${earlier.join('|')})`,
      'See docs/shell-internals.md.',
    );
  }),
  forbidImports(
    'methods/*.ts',
    '^\\.\\./src/(?!formats/|model/|method\\.js)',
    'Use the method API and the readers.',
  ),
  forbidImports(
    'methods/shell.req.ts',
    '^\\.\\./src/(?!shell/index\\.js|method\\.js)',
    'Use its own reader.',
  ),
);
