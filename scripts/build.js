// Builds dist/: the bundled program, library and methods, their types, and the licences of what is bundled.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });

const methods = readdirSync('methods').map((name) => [`methods/${name.slice(0, -3)}`, `methods/${name}`]);
const entryPoints = {
  cli: 'src/cli/main.ts',
  index: 'src/index.ts',
  'plugin-host': 'src/runner/plugin-host.ts',
  ...Object.fromEntries(methods),
};

/**
 * esbuild makes a chunk for each combination of entry points that share code, and each chunk costs Node more than a
 * millisecond at start-up. When every entry point imports the whole core, the core is one chunk.
 */
const oneCoreChunk = {
  name: 'one-core-chunk',
  setup({ onResolve, onLoad }) {
    const entries = new Set(Object.values(entryPoints).map((path) => resolve(path)));
    onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
      if (kind === 'dynamic-import') entries.add(resolve(resolveDir, path.replace(/js$/, 'ts')));
    });
    const core = resolve(entryPoints.index);
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (!entries.has(path) || path === core) return undefined;
      return { contents: `${readFileSync(path, 'utf8')}\nimport ${JSON.stringify(core)};`, loader: 'ts' };
    });
  },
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

/** seek-bzip calls `new Buffer(size)`, of which Node warns once the code lies outside node_modules. */
const modernBuffers = {
  name: 'modern-buffers',
  setup({ onLoad }) {
    onLoad({ filter: /seek-bzip\/lib\// }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('new Buffer(', 'Buffer.alloc('),
    }));
  },
};

const { metafile } = await build({
  entryPoints,
  plugins: [oneCoreChunk, lazyBuiltins, modernBuffers],
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: ['wasmoon', '@bokuweb/zstd-wasm'],
  minify: !process.argv.includes('--no-minify'),
  metafile: true,
});
chmodSync('dist/cli.js', 0o755);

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
