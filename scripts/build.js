// Builds dist/: the bundled program, library and methods, their types, and the licences of what is bundled.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });

const methods = readdirSync('methods').map((name) => [`methods/${name.slice(0, -3)}`, `methods/${name}`]);
const { metafile } = await build({
  entryPoints: {
    cli: 'src/cli/main.ts',
    index: 'src/index.ts',
    'plugin-host': 'src/runner/plugin-host.ts',
    ...Object.fromEntries(methods),
  },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: ['wasmoon'],
  metafile: true,
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: {
    js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
  },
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
