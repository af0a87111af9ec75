import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Most tests run dist/, so it is built again if anything that goes into it is newer. A folder changes with a deletion. */
function buildIfStale(root) {
  const sources = ['src', 'methods'].flatMap((folder) => [
    folder,
    ...readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  ]);
  // The build writes the types last.
  const builtAt = changedAt(join(root, 'dist/types/index.d.ts'));
  if (
    [...sources, 'scripts/build.js', 'package-lock.json'].some(
      (path) => changedAt(join(root, path)) > builtAt,
    )
  ) {
    execFileSync(process.execPath, ['scripts/build.js'], { cwd: root, stdio: 'inherit' });
  }
}

export default function setup(project) {
  buildIfStale(project.config.root);
  project.onTestsRerun(() => buildIfStale(project.config.root));
}
