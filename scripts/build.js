// Builds dist/: the bundled program, library and methods, their types, and the licences of what is bundled.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });

const entryPoints = {
  index: 'src/index.ts',
  'plugin-host': 'src/core/plugin-host.ts',
};

/** Importing one of Node's modules as ESM evaluates all its lazy parts, such as the streams of `fs`. This does not. */
const lazyBuiltins = {
  name: 'lazy-builtins',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) =>
      isBuiltin(path) && kind !== 'dynamic-import' ? { path, namespace: 'builtin' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

const common = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  define: { BUILT_IN_METHODS: JSON.stringify(readdirSync('methods').map((name) => name.slice(0, -3))) },
  minify: !process.argv.includes('--no-minify'),
  sourcemap: process.argv.includes('--source-maps'),
};
const commonJs = { ...common, format: 'cjs', outExtension: { '.js': '.cjs' } };

// The library imports its dependencies, so that an update of one of them reaches it.
await build({
  ...common,
  entryPoints,
  plugins: [lazyBuiltins],
  packages: 'external',
  chunkNames: 'chunks/[name]-[hash]',
  splitting: true,
  format: 'esm',
});

// The command is one function in one file, as only that can come from V8's code cache: see launcher.ts.
const { metafile } = await build({
  ...commonJs,
  entryPoints: { program: 'src/cli/main.ts' },
  // Two load WebAssembly from their own folders. Of seek-bzip's `new Buffer`, Node warns outside node_modules.
  external: ['wasmoon', '@bokuweb/zstd-wasm', 'seek-bzip'],
  metafile: true,
  define: { ...common.define, 'import.meta.dirname': '__dirname' },
  supported: { 'dynamic-import': false },
  banner: { js: '(function (require, __dirname) {' },
  footer: { js: '})' },
});
const digest = createHash('sha256').update(readFileSync('dist/program.cjs')).digest('hex');
await build({
  ...commonJs,
  entryPoints: { cli: 'src/cli/launcher.ts' },
  plugins: [lazyBuiltins],
  define: { PROGRAM_DIGEST: JSON.stringify(digest) },
});
// The files that an earlier rpm-setup wrote name this one.
writeFileSync('dist/cli.js', "#!/usr/bin/env node\nimport './cli.cjs';\n");
for (const name of ['cli.cjs', 'cli.js']) chmodSync(`dist/${name}`, 0o755);
// Each run adds the functions that it needs to the cache.
for (const args of ['scan examples/buildroot', 'requires scripts/warm-up.sh']) {
  const argv = `dist/cli.cjs ${args} --index examples/commands.tsv --unresolved skip`.split(' ');
  execFileSync(process.execPath, argv, { env: { REQPROV_WRITE_CODE_CACHE: '1' } });
}

const bundled = new Set(
  Object.keys(metafile.inputs).map((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]),
);
bundled.delete(undefined);
const notices = [...bundled].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `== ${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
});
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join('\n'));

if (!process.argv.includes('--no-types')) {
  const flags =
    '--declaration --emitDeclarationOnly --stripInternal --noCheck --ignoreConfig --strict --types node';
  const layout = '--module nodenext --target es2023 --rootDir src --outDir dist/types src/index.ts';
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...`${flags} ${layout}`.split(' ')], {
    stdio: 'inherit',
  });
}
