import type { Command } from './command.js';
import { buildrequires } from './commands/buildrequires.js';
import { check } from './commands/check.js';
import { completion } from './commands/completion.js';
import { provides, recommends, requires, suggests } from './commands/dependencies.js';
import { debSetup } from './commands/deb-setup.js';
import { evaluate } from './commands/eval.js';
import { explain } from './commands/explain.js';
import { index } from './commands/index.js';
import { join } from './commands/join.js';
import { methods } from './commands/methods.js';
import { record } from './commands/record.js';
import { rpmGenerate } from './commands/rpm-generate.js';
import { rpmSetup } from './commands/rpm-setup.js';
import { run } from './commands/run.js';
import { scan } from './commands/scan.js';
import { why } from './commands/why.js';

export const COMMANDS: readonly Command[] = [
  check,
  scan,
  why,
  explain,
  record,
  join,
  buildrequires,
  requires,
  recommends,
  suggests,
  provides,
  run,
  methods,
  index,
  evaluate,
  rpmSetup,
  debSetup,
  rpmGenerate,
  completion,
];
