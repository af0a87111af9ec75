#!/usr/bin/env node
/**
 * dist/cli.cjs. It starts the program from V8's code cache, which spares a short run the compiling. The build's cache
 * fits only the Node.js that made it. Any other keeps one of its own for each command.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { ownCodeCache } from '../system/code-cache.js';

/** A digest of program.cjs. V8 itself compares only the length of the source. */
declare const PROGRAM_DIGEST: string;

const filename = `${__dirname}/program.cjs`;
const builtPath = `${__dirname}/program-${process.version}-${process.arch}.cache`;

function readBuiltCache(): Buffer | undefined {
  try {
    return readFileSync(builtPath);
  } catch {
    return undefined;
  }
}

const isBuilding = Boolean(process.env.REQPROV_WRITE_CODE_CACHE);
const built = readBuiltCache();
const own = built || isBuilding ? undefined : ownCodeCache(PROGRAM_DIGEST, process.argv[2] ?? '');
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData: built ?? own?.data });
// At the end, a cache has the functions that the run has used. The build runs the program on examples for that.
if (isBuilding) process.on('exit', () => writeFileSync(builtPath, script.createCachedData()));
else if (script.cachedDataRejected !== false) own?.renew(script);
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
