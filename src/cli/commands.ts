import type { Command } from './command.js';
import { provides, recommends, requires } from './commands/dependencies.js';
import { index } from './commands/index.js';
import { methods } from './commands/methods.js';
import { run } from './commands/run.js';
import { scan } from './commands/scan.js';
import { why } from './commands/why.js';

export const COMMANDS: readonly Command[] = [scan, why, requires, recommends, provides, run, methods, index];
