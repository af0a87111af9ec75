import { dirname } from 'node:path';
import type { ScanOptions } from '../../pipeline/options.js';
import type { Setup } from '../../pipeline/setup.js';
import { readUserText } from '../../system/files.js';
import { ownFile } from '../../system/installation.js';
import type { MacroEngine } from '../macros/engine.js';
import { engineFor } from '../macros/run-engine.js';
import { type BuildInstructions, type Spec, readSpec } from '../spec/reader.js';
import { standInsFor } from '../spec/stand-ins.js';

export interface LoadedSpec extends Spec {
  path: string;
  engine: MacroEngine;
}

export async function loadSpec(
  setup: Setup,
  path: string,
  options: Pick<ScanOptions, 'with' | 'without'>,
  prepare?: (engine: MacroEngine) => void,
  isForBuild = false,
): Promise<LoadedSpec & BuildInstructions> {
  const text = readUserText(path, 'the spec');
  const conditions = (['with', 'without'] as const).flatMap((word) =>
    (options[word] ?? []).map((name) => `_${word}_${name} --${word}-${name}`),
  );
  const engine = engineFor(setup, conditions);
  if (!engine.table.get('add_findpackage_path')) engine.loadFile(ownFile('share/rpm/macros.alt'));
  if (!engine.table.get('filter_from_requires')) engine.loadFile(ownFile('share/rpm/macros.filters'));
  if (!engine.table.get('def_with')) engine.loadFile(ownFile('share/rpm/macros.switches'));
  engine.standIn = standInsFor(setup.buildroot);
  prepare?.(engine);
  const { buildDir } = setup.options;
  return {
    ...(await readSpec(engine, text, path, {
      folders: [...(buildDir ? [buildDir] : []), dirname(path), '.'],
      isForBuild,
    })),
    path,
    engine,
  };
}
