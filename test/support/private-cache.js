import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Keeps the tests out of the user's own cache. */
export default function setup() {
  const folder = mkdtempSync(join(tmpdir(), 'reqprov-test-cache-'));
  process.env.XDG_CACHE_HOME = folder;
  // Nor may the methods that are installed on this machine count.
  process.env.XDG_DATA_DIRS = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
