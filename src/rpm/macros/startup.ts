/** An engine as rpm has it when it starts. */
import { homedir, machine } from 'node:os';
import fastGlob from 'fast-glob';
import { UsageError } from '../../model/errors.js';
import { sortedSet } from '../../model/text.js';
import { stat } from '../../system/files.js';
import { ownFile } from '../../system/installation.js';
import { MacroEngine } from './engine.js';
import type { MacroSettings } from './macro-host.js';
import { MacroError } from './syntax.js';
import { RELEASES, releaseOf } from './versions.js';

export interface StartupOptions extends MacroSettings {
  load?: readonly string[];
  define?: readonly string[];
}

/** rpm's macro path. Of the vendor folders, a host has only its own. */
function macroPath(target: string): string[] {
  const inLibrary = [
    'macros',
    'macros.d/macros.*',
    `platform/${target}/macros`,
    'fileattrs/*.attr',
    '{azl,debian,redhat,suse}/macros',
  ];
  const inEtc = ['macros.*', 'macros', `${target}/macros`];
  return [...inLibrary.map((glob) => `usr/lib/rpm/${glob}`), ...inEtc.map((glob) => `etc/rpm/${glob}`)];
}

/** The files that match a glob below a folder, in rpm's order, without the leftovers of editors and upgrades. */
export function filesMatching(glob: string, folder: string): string[] {
  const ignore = ['**/*.{rpmnew,rpmorig,rpmsave}', '**/*~'];
  return sortedSet(fastGlob.sync(glob, { cwd: folder, absolute: true, ignore, suppressErrors: true }));
}

export function startEngine(options: StartupOptions): MacroEngine {
  const { root = '/', load = [], define = [] } = options;
  const engine = new MacroEngine(options);
  const cpu = define.map((text) => /^_target_cpu (\w+)$/.exec(text)?.[1]).findLast(Boolean) ?? machine();
  const facts = {
    _target_cpu: cpu,
    _target_os: 'linux',
    _target: `${cpu}-linux`,
    _arch: cpu,
    _os: 'linux',
    _lib: /64|s390x/.test(cpu) ? 'lib64' : 'lib',
  };
  for (const [name, value] of Object.entries(facts)) engine.set(name, value);

  // The macro files may use any name that their own release left free.
  engine.release = RELEASES[0];
  const hasRpm = stat(`${root}/usr/lib/rpm/macros`) !== undefined;
  const files = hasRpm
    ? macroPath(facts._target).flatMap((glob) => filesMatching(glob, root))
    : [ownFile('share/rpm/macros.fallback')];
  if (hasRpm && root === '/') files.push(...filesMatching('.rpmmacros', homedir()));
  for (const path of files) {
    try {
      engine.loadFile(path);
    } catch (error) {
      if (!(error instanceof MacroError)) throw error;
      engine.say('warning', error.message);
    }
  }
  engine.set('_target_cpu', cpu);
  engine.release = hasRpm ? releaseOf(engine.table) : RELEASES.at(-1)!;
  for (const path of load) {
    if (!stat(path)) throw new UsageError(`the macro file ${path} does not exist`);
    engine.loadFile(path);
  }
  for (const text of define) {
    try {
      engine.define(text);
    } catch (error) {
      throw error instanceof MacroError ? new UsageError(`--define: ${error.message}`) : error;
    }
  }
  return engine;
}
