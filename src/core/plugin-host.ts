/** The process in which one plug-in module runs. plugin-method.ts starts it. */
import { writeSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { messageOf } from '../model/errors.js';
import type { Observation } from '../model/observation.js';
import { runModule } from './module-method.js';
import type { PluginMessage, PluginRequest } from './plugin-method.js';
import { Workspace } from './workspace.js';

const BATCH = 1000;
let usedTarget = false;
let observations: Observation[] = [];

/** Synchronous, so that what was found reaches the parent even if the plug-in never yields again. */
function send(message: PluginMessage): void {
  const bytes = Buffer.from(`${JSON.stringify(message)}\n`);
  for (let written = 0; written < bytes.length;) written += writeSync(3, bytes, written);
}

function flush(advance: number): undefined {
  send({ observations, advance });
  observations = [];
}

function end(error?: string): never {
  flush(0);
  send({ end: true, error, usedTarget });
  process.exit(0);
}

process.on('uncaughtException', (error) => end(messageOf(error)));
process.on('beforeExit', () => end('it waits for a promise that can never settle'));

const request = (await json(process.stdin)) as PluginRequest;
const workspace = new Workspace(request.options);
request.listed.forEach((path) => workspace.listed.add(path));
await runModule(request.method, {
  files: request.files.map((facts) => workspace.add(facts, facts.content)),
  workspace,
  target: request.target,
  usedTarget: () => (usedTarget = true),
  emit: (observation) => observations.push(observation) >= BATCH && flush(0),
  begin: (files) => send({ begin: files.map((file) => file.path) }),
  advance: flush,
}).catch((error: unknown) => end(messageOf(error)));
end();
