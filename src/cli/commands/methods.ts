import { compareBytes, printable } from '../../model/text.js';
import { setUp } from '../../pipeline/setup.js';
import { idOf } from '../../core/job.js';
import { defineCommand } from '../command.js';
import { choice } from '../option-types.js';
import { MACROS, METHODS, VERBOSITY, libraryOptions } from '../options.js';
import { printDiagnostics } from '../print-report.js';
import { printLines } from '../terminal.js';

export const methods = defineCommand({
  name: 'methods',
  operands: '',
  summary: 'List the methods, their origin, and whether the rules leave them active',
  options: {
    ...METHODS,
    ...MACROS,
    ...VERBOSITY,
    format: choice('Output format', ['text', 'json']),
  },
  examples: [['$0 methods --methods "yes, noperl"', 'See what the rules turn off']],
  async run(_, args) {
    const { found, methods: active, messages } = await setUp(libraryOptions(args));
    const rows = found
      .map((method) => ({ method: idOf(method), active: active.includes(method), origin: method.origin }))
      .sort((a, b) => compareBytes(a.method, b.method));
    const width = Math.max(...rows.map((row) => row.method.length));
    printLines(
      args.format === 'json'
        ? [JSON.stringify({ schema: 1, methods: rows }, null, 2)]
        : rows.map(
            (row) =>
              `${row.method.padEnd(width)}  ${row.active ? 'active' : 'off   '}  ${printable(row.origin)}`,
          ),
    );
    return printDiagnostics(messages.all);
  },
});
