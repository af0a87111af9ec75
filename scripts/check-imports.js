// Fails if the modules of src/ and methods/ import each other in a circle. Imports of types count.
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

const folders = process.argv.length > 2 ? process.argv.slice(2) : ['src', 'methods'];
const files = folders.flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
const imports = new Map(
  files
    .filter((file) => file.endsWith('.ts'))
    .map((file) => {
      const names = ts
        .preProcessFile(readFileSync(file, 'utf8'))
        .importedFiles.map(({ fileName }) => fileName);
      return [
        file,
        names
          .filter((name) => name.startsWith('.'))
          .map((name) => join(dirname(file), name.replace(/\.js$/, '.ts'))),
      ];
    }),
);

const done = new Set();
function visit(file, path) {
  if (path.includes(file)) {
    console.error(`import circle: ${[...path.slice(path.indexOf(file)), file].join(' -> ')}`);
    process.exitCode = 1;
  } else if (!done.has(file)) {
    for (const next of imports.get(file) ?? []) visit(next, [...path, file]);
    done.add(file);
  }
}
for (const file of imports.keys()) visit(file, []);
