// Runs the property tests with new seeds until one fails or the time is up. Usage: npm run fuzz [-- MINUTES]
import { spawnSync } from 'node:child_process';

/** A round takes a minute or two. One that takes this long has hung. */
const ROUND_LIMIT = 10 * 60_000;
const deadline = Date.now() + Number(process.argv[2] ?? 10) * 60_000;

do {
  const env = { ...process.env, FUZZ_SEED: `${Math.floor(Math.random() * 2 ** 31)}`, FUZZ_SCALE: '10' };
  const args = [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--reporter=dot',
    `--testTimeout=${ROUND_LIMIT}`,
    'test/properties',
  ];
  console.log(`FUZZ_SEED=${env.FUZZ_SEED} FUZZ_SCALE=${env.FUZZ_SCALE} npx vitest run test/properties`);
  if (spawnSync(process.execPath, args, { env, stdio: 'inherit', timeout: ROUND_LIMIT }).status !== 0) {
    process.exit(1);
  }
} while (Date.now() < deadline);
