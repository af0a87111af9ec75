// Runs the tests, and reports which lines they reach, also in the commands that they start. Arguments go to vitest.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { CoverageReport } from 'monocart-coverage-reports';

const folder = mkdtempSync(join(tmpdir(), 'reqprov-coverage-'));
const { status } = spawnSync('npx', ['vitest', 'run', ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, NODE_V8_COVERAGE: folder },
});
for (const path of readdirSync(folder).map((name) => join(folder, name))) {
  try {
    JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    // A test has killed the process while it wrote this.
    rmSync(path);
  }
}
const report = new CoverageReport({
  outputDir: 'coverage',
  reports: [['console-details', { metrics: ['lines', 'functions'] }], 'v8'],
  entryFilter: ({ url }) => url.includes(resolve('dist')),
  // A dependency's own source map may name a folder src too.
  sourceFilter: (path) => /^(?:src|methods)\//.test(path) && existsSync(path),
});
await report.addFromDir(folder);
await report.generate();
rmSync(folder, { recursive: true });
process.exitCode = status ?? 1;
