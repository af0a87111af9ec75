#!/usr/bin/env node
/**
 * dist/cli.cjs. It starts the program from V8's code cache, which spares a short run the compiling. V8 refuses a
 * cache that another version of it has made, and then compiles as usual.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

const filename = `${__dirname}/program.cjs`;
const cachePath = `${__dirname}/program.cache`;

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cachePath);
  } catch {
    return undefined;
  }
}

const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData: readCache() });
// The build runs the program on an example, so that the cache has the functions of a usual run.
if (process.env.REQPROV_WRITE_CODE_CACHE) {
  process.on('exit', () => writeFileSync(cachePath, script.createCachedData()));
}
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
